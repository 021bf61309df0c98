"""Aperture distributions, with a peak of 1."""

import numpy as np

from .... import checks
from ....errors import InputError
from ....model.array import check_element_count
from ....numpy_types import Floats

WINDOWS = ("hann", "hamming", "blackman", "triangular", "cosine")
# The tapers that read `sll_db`, and those that also read `nbar`.
WITH_LEVEL = ("chebyshev", "taylor", "villeneuve", "bayliss", "kaiser")
WITH_NBAR = ("taylor", "villeneuve", "bayliss")
TAPERS = ("uniform", *WITH_LEVEL, "binomial", *WINDOWS)

# Bayliss's polynomials in the level (negative dB), for A and for the first four zeros.
_BAYLISS = (
    (0.30387530, -0.05042922, -0.00027989, -0.00000343, -0.00000002),
    (0.98583020, -0.03338850, 0.00014064, 0.00000190, 0.00000001),
    (2.00337487, -0.01141548, 0.00041590, 0.00000373, 0.00000001),
    (3.00636321, -0.00683394, 0.00029281, 0.00000161, 0.0),
    (4.00518423, -0.00501795, 0.00021735, 0.00000088, 0.0),
)


def taper(name: str, elements: int, sll_db: float = -30.0, nbar: int = 4) -> Floats:
    r"""Compute a taper's weights for equally spaced elements.

    Only ``chebyshev`` has exactly the level asked for. The others may be a few dB from it, most of
    all on a short array.

    Parameters
    ----------
    name : str
        ``uniform``, ``chebyshev``, ``taylor``, ``villeneuve``, ``bayliss``, ``kaiser``,
        ``binomial``, ``hann``, ``hamming``, ``blackman``, ``triangular`` or ``cosine``.
    elements : int
        The number of elements.
    sll_db : float, default -30.0
        The sidelobe level, in dB, for ``chebyshev``, ``taylor``, ``villeneuve``, ``bayliss`` and
        ``kaiser``.
    nbar : int, default 4
        The number of nearly equal sidelobes plus one, for ``taylor``, ``villeneuve`` and
        ``bayliss``.

    Returns
    -------
    ndarray
        Real weights with a peak of 1. Bayliss's are negative on one half.

    Raises
    ------
    InputError
        If the name is unknown, or the taper is not defined for the level.

    Notes
    -----
    ``villeneuve`` is the discrete counterpart of Taylor's distribution, and ``taylor`` samples the
    continuous one. Dolph's weights give the pattern

    .. math::

        T_{N-1}(x_0 \cos(\psi / 2)), \qquad T_{N-1}(x_0) = 10^{|\mathrm{SLL}| / 20}

    References
    ----------
    C. L. Dolph, "A Current Distribution for Broadside Arrays Which Optimizes the Relationship
    between Beam Width and Side-Lobe Level", Proceedings of the IRE 34(6), 335–348, 1946.
    doi:10.1109/JRPROC.1946.225956

    Examples
    --------
    >>> import tmcore as tm
    >>> tm.taper("chebyshev", 5, sll_db=-20).round(2).tolist()
    [0.52, 0.83, 1.0, 0.83, 0.52]
    """
    checks.choice("the taper", name, TAPERS)
    count = check_element_count(elements)
    level = -checks.level_below_peak("the taper's SLL", sll_db)
    checks.integer("nbar", nbar, 1, 100)
    if name in WITH_LEVEL and not 1 <= level <= 200:
        raise InputError(f"the taper's SLL must be 1 to 200 dB below the peak, not {level:g}")
    if name == "uniform" or count == 1:
        return np.ones(count)
    weights = _weights(name, count, level, nbar)
    return weights / np.abs(weights).max()


def _weights(name: str, count: int, level: float, nbar: int) -> Floats:
    from scipy.signal import windows
    from scipy.special import gammaln

    if name == "villeneuve" and 2 * nbar <= count:
        return _villeneuve(count, level, nbar)
    if name in ("chebyshev", "villeneuve"):
        return _chebyshev(count, level)
    if name == "taylor":
        return windows.taylor(count, nbar, level, norm=False)
    if name == "bayliss":
        return _bayliss(count, level, nbar)
    if name == "kaiser":
        excess = max(level - 13.26, 0.0)
        # Kaiser and Schafer's fit of β to the sidelobe level.
        beta = 0.76609 * excess**0.4 + 0.09834 * excess if level < 60 else 0.12438 * (level + 6.3)
        return windows.kaiser(count, beta)
    if name == "binomial":
        logs = -gammaln(np.arange(count) + 1) - gammaln(count - np.arange(count))
        return np.exp(logs - logs.max())
    if name in ("hann", "blackman"):
        # These end in zeros, which would waste the outer two elements.
        return windows.get_window(name, count + 2, fftbins=False)[1:-1]
    return windows.get_window({"triangular": "triang"}.get(name, name), count, fftbins=False)


def _chebyshev_scale(count: int, level: float) -> float:
    """The x at which the Chebyshev polynomial of degree N - 1 is `level` dB above its ripple."""
    return float(np.cosh(np.arccosh(10 ** (level / 20)) / (count - 1)))


def _chebyshev(count: int, level: float) -> Floats:
    """The transform of N samples of Dolph's pattern.

    SciPy's window warns under 45 dB, and a warning cannot be silenced for one thread alone.
    """
    angles = np.pi * np.arange(count) / count
    x = _chebyshev_scale(count, level) * np.cos(angles)
    pattern = np.cos((count - 1) * np.arccos(x + 0j)).real
    weights = np.fft.fft(pattern * np.exp(1j * (count - 1) * angles)).real
    return weights + weights[::-1]


def _villeneuve(count: int, level: float, nbar: int) -> Floats:
    """A uniform array's inner zeros, replaced by Chebyshev's stretched to meet zero n̄."""
    x0 = _chebyshev_scale(count, level)
    index = np.arange(1, nbar + 1)
    chebyshev = 2 * np.arccos(np.cos((2 * index - 1) * np.pi / (2 * (count - 1))) / x0)
    uniform = 2 * np.pi * index / count
    moved, old = np.cos(chebyshev[:-1] * uniform[-1] / chebyshev[-1]), np.cos(uniform[:-1])
    offsets = np.arange(count) - (count - 1) / 2
    weights = np.full(count, count * np.prod((1 - moved) / (1 - old)))
    for m, psi in enumerate(uniform[:-1]):
        # The pattern at a removed zero, by l'Hôpital's rule.
        divisors = old[m] - old
        divisors[m] = 2 * np.sin(psi / 2) * np.sin(psi) / (count * (-1) ** m)
        weights += 2 * np.prod((old[m] - moved) / divisors) * np.cos(psi * offsets)
    return weights


def _bayliss(count: int, level: float, nbar: int) -> Floats:
    if not 15 <= level <= 45:
        raise InputError(f"Bayliss's taper is defined for an SLL of 15 to 45 dB, not {level:g}")
    a, *first_zeros = (np.polynomial.polynomial.polyval(-level, row) for row in _BAYLISS)
    zeros = np.hypot(a, np.arange(1, nbar + 1))
    zeros[:4] = first_zeros[:nbar]
    zeros = zeros[:-1] * (nbar + 0.5) / zeros[-1]
    modes = np.arange(nbar) + 0.5
    places = (np.arange(count) - (count - 1) / 2) / count
    weights = np.zeros(count)
    for m, mode in enumerate(modes):
        ratios = (1 - (mode / zeros) ** 2) / (1 - (mode / np.delete(modes, m)) ** 2)
        weights += (-1) ** m * mode**2 * np.prod(ratios) * np.sin(2 * np.pi * mode * places)
    return weights
