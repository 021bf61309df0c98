"""The S matrix at one frequency, from a Touchstone file of version 1 or 2."""

import io
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...limits import MAX_PORTS, SAME_FREQUENCY
from ...numpy_types import Complexes
from ..elements.frequencies import hertz_text

_SUFFIX = re.compile(r"\.[sgyzh](\d{1,6})p$|\.ts$", re.I)
_PORTS = re.compile(r"^\s*\[Number of Ports\]\s*(\d{1,9})", re.I | re.M)
# Between two points of a sweep, no entry may change by more than this, nor the frequency by this
# share: beyond it a resonance could hide between them.
_LARGEST_STEP, _WIDEST_STEP = 0.15, 0.1


@dataclass(frozen=True)
class Scattering:
    label: str
    matrix: Complexes
    #: Each port's reference impedance, and how the waves are defined against it.
    ohms: Complexes
    definition: str
    #: Empty unless every port has one.
    names: list[str]

    def against(self, ohms: float) -> Complexes:
        """For ports that all end in this resistance."""
        if np.allclose(self.ohms, ohms):
            return self.matrix
        from skrf.network import renormalize_s

        old = self.ohms[None].copy()
        return renormalize_s(self.matrix[None], old, ohms, "power", self.definition)[0]


def is_touchstone(filename: str, text: str) -> bool:
    return bool(_SUFFIX.search(filename) or _PORTS.search(text[:20_000]))


def parsed(filename: str, text: str) -> Any:
    """By scikit-rf's parser alone: its `Network` would first try to unpickle the file."""
    from skrf.io.touchstone import Touchstone

    stated, suffix = _PORTS.search(text), _SUFFIX.search(filename)
    count = int(stated[1] if stated else (suffix and suffix[1]) or 0)
    if not count:
        raise InputError("it does not say how many ports it has: name it .s8p for 8, and so on")
    if count > MAX_PORTS:
        raise InputError(f"its {count:,} ports are more than the limit of {MAX_PORTS}")
    file = io.StringIO(text)
    file.name = f"ports.s{count}p"
    try:
        with warnings.catch_warnings(action="ignore"):
            data = Touchstone(file)
    # The parser meets a damaged file with whatever exception comes first.
    except Exception as error:
        raise InputError(f"it is no Touchstone file of {count} ports ({error!s:.80})") from None
    if not len(data.f) or not (np.abs(data.s) < 1e6).all() or not np.isfinite(data.f).all():
        raise InputError("it holds no S matrix of finite numbers")
    if np.shape(data.z0) != data.s.shape[:2] or not (np.real(data.z0) > 0).all():
        raise InputError("it lacks a positive reference impedance for each port")
    if data.version == "1.0" and data.parameter in ("y", "g", "h"):
        raise InputError(f"it holds {data.parameter.upper()} parameters: export S or Z")
    return data


def at_frequency(label: str, data: Any, hertz: float, notes: list[str]) -> Scattering:
    order = np.argsort(np.abs(data.f - hertz), kind="stable")
    matrix, index = data.s[order[0]], order[0]
    if abs(data.f[index] - hertz) > 1e-6 * hertz and data.f.min() < hertz < data.f.max():
        other = next(k for k in order if (data.f[k] - hertz) * (data.f[index] - hertz) < 0)
        between = " and ".join(map(hertz_text, sorted(data.f[[index, other]])))
        step = data.s[other] - matrix
        is_close = abs(data.f[other] - data.f[index]) <= _WIDEST_STEP * hertz
        if is_close and np.abs(step).max() <= _LARGEST_STEP:
            matrix = matrix + step * (hertz - data.f[index]) / (data.f[other] - data.f[index])
            notes.append(f"The S matrix was interpolated between {between}.")
        elif abs(data.f[index] - hertz) > SAME_FREQUENCY * hertz:
            raise InputError(
                f"it has no frequency near {hertz_text(hertz)}, and may change too much between "
                f"{between} to be interpolated"
            )
    elif abs(data.f[index] - hertz) > SAME_FREQUENCY * hertz:
        covered = " to ".join(map(hertz_text, np.unique([data.f.min(), data.f.max()])))
        raise InputError(f"its frequency is {covered}, and not {hertz_text(hertz)}")
    names = [str(name) for name in data.port_names or ()]
    ohms = np.array(data.z0[index], dtype=np.complex128)
    return Scattering(label, matrix, ohms, data.s_def or "power", names if all(names) else [])
