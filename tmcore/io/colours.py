"""One colour per harmonic, the same in every figure and view."""

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
_LOW_ORDERS = {0: "#0072B2", 1: "#D55E00", -1: "#E69F00", 2: "#009E73", -2: "#CC79A7", 3: "#56B4E9"}
# Mid tones, legible on light and on dark. They repeat every eight harmonics.
_HIGH_ORDERS = (
    "#8C8C8C",
    "#9467BD",
    "#B5A800",
    "#A6611A",
    "#2AA9B0",
    "#C2455F",
    "#6B8E23",
    "#6F7FD8",
)


def harmonic_colour(order: int) -> str:
    """The colour of a harmonic of any order, as #RRGGBB."""
    if order in _LOW_ORDERS:
        return _LOW_ORDERS[order]
    rank = 2 * abs(order) - (order > 0)
    return _HIGH_ORDERS[(rank - len(_LOW_ORDERS)) % len(_HIGH_ORDERS)]
