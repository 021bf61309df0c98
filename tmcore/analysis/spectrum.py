"""What drives each element, harmonic by harmonic and instant by instant."""

from collections.abc import Iterable

from numpy.typing import ArrayLike

from .. import checks
from ..geometry.of_design import manifold_of
from ..kernels import fourier
from ..model.design import Design
from ..model.pulses import Pulses
from ..numpy_types import Complexes, Floats, Ints


def columns(pulses: Pulses) -> tuple[Ints, Floats, Floats, Floats, Complexes]:
    """The pulse table in the order that kernels take it."""
    return pulses.element, pulses.start, pulses.duration, pulses.rise, pulses.complex_levels


def excitations(design: Design, harmonics: int | Iterable[int]) -> Complexes:
    """Complex excitation of each element at f0 + h·fp, as (harmonics, elements).

    a_hn = weight_n · Σ level·τ·sinc(πhτ)·sinc(πh·rise)·exp(-jπh(τ + 2·start)) over the element's
    pulses: eq. 9 of Poli et al., "Pattern Synthesis in Time-Modulated Linear Arrays through Pulse
    Shifting", whose two branches are this one periodic formula.
    """
    orders = checks.harmonic_orders(harmonics)
    return fourier.coefficients(*columns(design.pulses), orders) * design.array.weights


def waveforms(design: Design, times: ArrayLike) -> Complexes:
    """U_n(t) without the static weights, at fractions of the period, as (elements, times)."""
    return fourier.samples(*columns(design.pulses), checks.numbers("time", times))


def has_mirror_sidebands(design: Design) -> bool:
    """Whether harmonic -h is the mirror image of +h about broadside, whatever the timing."""
    is_real = not (design.array.weights.imag.any() or design.pulses.complex_levels.imag.any())
    return is_real and manifold_of(design).is_mirrored
