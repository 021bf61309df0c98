"""What the headers of a far-field table mean."""

import re
from typing import NamedTuple

from ..tables.units import words

_ANGLES = {"theta", "phi", "angle", "angles", "az", "azimuth", "el", "elevation", "deg", "degrees"}
_ANGLE_UNITS = {"in", "angle", "deg", "degree", "degrees", "rad", "radian", "radians"}
_POWERS = re.compile(r"gain|grlz|dir(?:ectivity|total|theta|phi|[lr]hcp|\b)|power")
_FIELDS = re.compile(
    r"\b(?:r ?e(?: ?total| ?theta| ?phi)?|e ?theta|e ?phi|field|efield|amplitude|m?v)\b"
)
_OTHER_LEVELS = re.compile(
    r"\b(?:db\w*|abs|mag|magnitude|level|pattern|(?:co|cross|x) ?pol|[lr]hcp)\b"
)
_LOSSES = re.compile(r"\b(?:att|atten|attenuation|loss)\b")
_NOT_LEVELS = re.compile(
    r"\b(?:phase|c?ang|arg|ratio|axialratio|ar|im|real|imag|tilt|xpd|rcs|vswr|isolation|efficiency"
    r"|delay|return ?loss|mismatch|active ?s|s ?(\d) ?\1)\b"
)
_PARTS = re.compile(r"theta|phi|cross|\bco\b|\bcx\b|copol|\bx ?pol|left|right|horiz|vert|hcp|l3")
# Orthogonal polarisations. In a single cut, those after the plain pairs may be two planes instead.
_PAIRS = (
    ("theta", "phi"),
    ("lhcp|left", "rhcp|right"),
    (r"\bco ?pol\w*|\bco\b", r"\b(?:cross|x) ?pol\w*|\bcross\b|\bcx\b"),
    ("l3x", "l3y"),
    (r"pol ?1", r"pol ?2"),
    (r"(?<=\b[eg])th\b|\bth?\b", r"(?<=\b[eg])ph\b|\bph?\b"),
    (r"(?<=\be)x\b", r"(?<=\be)y\b"),
    (r"(?<=\be)h\b", r"(?<=\be)v\b"),
    (r"horiz\w*|\bh(?=pol|\b)", r"vert\w*|\bv(?=pol|\b)"),
)
_PLAIN_PAIRS = 5
_CROSS = _PAIRS[2][1]
_COMPLEX_PART = re.compile(
    r"(?:(?<![A-Za-z])(?:re|real|im|imag|imaginary|RE|REAL|IM|IMAG)|Re|Real|Im|Imag|Imaginary)(?![a-z])"
)
_SETTING = re.compile(r"(\w{1,40})='([^']{0,40})'")


class Level(NamedTuple):
    """A column of levels. `scale` is "" where the header does not say."""

    quantity: str
    settings: dict[str, str]
    scale: str
    is_gain: bool
    is_total: bool
    #: Whether it counts downwards from the peak.
    is_loss: bool = False


def angle_name(header: str) -> str | None:
    """Theta, Phi and so on, if the header is one of them with at most a unit."""
    first, *rest = words(header) or [""]
    return first.capitalize() if first in _ANGLES and set(rest) <= _ANGLE_UNITS else None


def is_in_radians(header: str) -> bool:
    return any(word.startswith("rad") for word in words(header))


def _quantity(header: str) -> str:
    """Without the settings that HFSS puts after it."""
    return re.split(r" - (?=\w+=)", header[:400])[0]


def is_other_result(header: str) -> bool:
    """Whether the column is a phase, an axial ratio, a reflection or the like."""
    name = " ".join(words(_quantity(header)))
    return bool(_NOT_LEVELS.search(name)) or complex_part(header) is not None


def complex_part(header: str) -> tuple[str, bool] | None:
    """The field that a column holds a part of, and whether that part is the imaginary one."""
    found = _COMPLEX_PART.search(header[:400])
    if found is None or re.search(r"\bdb", " ".join(words(header))):
        return None
    field = (header[: found.start()] + header[found.end() :]).strip(" _")
    return field, found[0].lower().startswith("im")


def polarisation_pair(quantity: str, is_sphere: bool) -> str | None:
    """What a polarisation's name shares with that of the other. "Phi 90" names a cut instead."""
    name = " ".join(words(quantity))
    for number, pair in enumerate(_PAIRS if is_sphere or "pol" in name else _PAIRS[:_PLAIN_PAIRS]):
        shared, count = re.subn(
            rf"(?:{'|'.join(pair)})(?! ?\d+(?: deg|$| db))", str(number), name, count=1
        )
        if count:
            return shared
    return None


def polarisation_in(quantity: str) -> str:
    found = _PARTS.search(" ".join(words(quantity)))
    return found[0] if found else ""


def is_cross_polar(header: str) -> bool:
    return bool(re.search(_CROSS, " ".join(words(header))))


def level_column(header: str) -> Level | None:
    """What a header such as "dB(GainTotal) [] - Phi='0deg'" says, if it names a level."""
    quantity = _quantity(header).strip()
    name = " ".join(words(quantity))
    is_power, is_field = _POWERS.search(name), _FIELDS.search(name)
    is_loss = bool(_LOSSES.search(name))
    is_level = is_power or is_field or is_loss or _OTHER_LEVELS.search(name)
    if is_other_result(quantity) or not is_level:
        return None
    # Solvers leave the brackets empty for a linear ratio.
    is_linear = re.search(r"\[\s*\]|^(?:abs|mag)\([^()]*\)$", quantity, re.I) or re.search(
        r"\b(?:lin|linear|m?w)\b", name
    )
    if re.search(r"\bdb", name):
        scale = "db"
    elif is_field and not is_power:
        scale = "field" if is_linear or re.search(r"\bm?v\b", name) else ""
    else:
        scale = "power" if is_power and is_linear else ""
    from_solver = (
        re.search(r"\[\s*\]|^(?:dB|abs|mag)\(", quantity, re.I) and is_power and "power" not in name
    )
    return Level(
        quantity=re.sub(r"\s*\[\s*\]|\s+(?=[)\]])", "", quantity),
        settings=dict(_SETTING.findall(header[:400])),
        scale=scale,
        is_gain=bool(re.search(r"\bdb(?:ic?|d)\b", name) or from_solver) and "norm" not in name,
        is_total=not polarisation_in(quantity),
        is_loss=is_loss,
    )


def is_pattern_header(header: str) -> bool:
    return angle_name(header) is not None or level_column(header) is not None
