"""One colour per harmonic, the same in every figure and view."""

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
# Its blue is a little lighter here, to show on a dark page too.
_LOW_ORDERS = {0: "#1482CC", 1: "#D55E00", -1: "#E69F00", 2: "#009E73", -2: "#CC79A7", 3: "#56B4E9"}
# Mid tones after Tol's muted scheme, legible on light and on dark. They repeat, in an order that
# keeps a single-sideband feed's 5, -7, -11 and 13 apart.
_HIGH_ORDERS = ("#999933", "#AA4499", "#44AA99", "#7B6FE0", "#A6611A", "#CC6677", "#6699CC")


def harmonic_colour(order: int) -> str:
    """The colour of a harmonic of any order, as #RRGGBB."""
    if order in _LOW_ORDERS:
        return _LOW_ORDERS[order]
    rank = 2 * abs(order) - (order > 0)
    return _HIGH_ORDERS[(rank - len(_LOW_ORDERS)) % len(_HIGH_ORDERS)]
