"""The extremes of a power pattern over the visible disc, refined off the grid that found them."""

import math

from ..numpy_types import Floats
from .jit import in_place, inner
from .pattern import Pattern, power

_MOST_STEPS = 300
# A climb ends once its three corners agree this well, or less well if it cannot matter.
_EXACT, _ROUGH = 1e-13, 1e-4


@inner
def _folded(point: complex) -> complex:
    """u + jv of θ·exp(jφ). Past the horizon it comes back, so the rim is no boundary."""
    theta = math.hypot(point.real, point.imag)
    return point * (math.sin(theta) / theta) if theta else point


@inner
def _height(pattern: Pattern, scratch: Floats, point: complex, sign: float) -> float:
    place = _folded(point)
    return sign * power(pattern, scratch, place.real, place.imag)


@in_place
def climb(
    pattern: Pattern, scratch: Floats, start: complex, steps: complex, sign: float, to_beat: float
) -> tuple[complex, float]:
    """(u + jv, power) of the maximum (sign 1) or minimum (sign -1) near `start`, by Nelder-Mead.

    It needs no slopes, which a table's corners would break. One under `to_beat` is left rough.
    """
    radius = math.hypot(start.real, start.imag)
    a = start * (math.asin(min(radius, 1.0)) / radius) if radius else start
    b, c = a + 0.5 * steps.real, a + 0.5j * steps.imag
    at_a, at_b = _height(pattern, scratch, a, sign), _height(pattern, scratch, b, sign)
    at_c = _height(pattern, scratch, c, sign)
    at_start = at_a
    for step in range(_MOST_STEPS):
        if at_c > at_b:
            b, c, at_b, at_c = c, b, at_c, at_b
        if at_b > at_a:
            a, b, at_a, at_b = b, a, at_b, at_a
        if at_c > at_b:
            b, c, at_b, at_c = c, b, at_c, at_b
        if step > 4 and at_a - at_c <= abs(at_a) * (_ROUGH if 0 < at_a < to_beat else _EXACT):
            break
        middle = 0.5 * (a + b)
        new = 2.0 * middle - c
        at_new = _height(pattern, scratch, new, sign)
        if at_new > at_a:
            far = 3.0 * middle - 2.0 * c
            at_far = _height(pattern, scratch, far, sign)
            new, at_new = (far, at_far) if at_far > at_new else (new, at_new)
        elif at_new <= at_b:
            new = 0.5 * (middle + (new if at_new > at_c else c))
            at_new = _height(pattern, scratch, new, sign)
            if at_new <= at_c:
                b, new = middle, 0.5 * (a + c)
                at_b, at_new = (
                    _height(pattern, scratch, b, sign),
                    _height(pattern, scratch, new, sign),
                )
        c, at_c = new, at_new
    # A tie goes to the grid point, so broadside comes out exact.
    if at_start >= at_a - 1e-14 * abs(at_a):
        return start, sign * at_start
    return _folded(a), sign * at_a
