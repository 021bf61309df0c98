"""Frequencies and times, in the unit that suits them."""

_FREQUENCY_UNITS = ((1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz"))


def frequency_unit(hertz: float) -> tuple[float, str]:
    return next((row for row in _FREQUENCY_UNITS if abs(hertz) >= row[0]), (1.0, "Hz"))


def frequency_text(hertz: float) -> str:
    """With the digits to tell a sideband from its carrier."""
    scale, unit = frequency_unit(hertz)
    return f"{hertz / scale:.12g} {unit}"


def period_text(modulation_hz: float | None) -> str:
    if modulation_hz is None:
        return ""
    scale, unit = next(
        ((s, u) for s, u in ((1, "s"), (1e3, "ms"), (1e6, "µs")) if s >= modulation_hz), (1e9, "ns")
    )
    return f" of {scale / modulation_hz:.4g} {unit}"
