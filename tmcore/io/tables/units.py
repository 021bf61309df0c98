"""Units, as people spell them in headers and after numbers."""

import re
import unicodedata

PER_PERIOD = {"fraction": 1.0, "percent": 100.0, "deg": 360.0}
PER_SECOND = {"s": 1.0, "ms": 1e3, "us": 1e6, "ns": 1e9, "ps": 1e12}
METRES = {
    "m": 1.0,
    "cm": 1e-2,
    "mm": 1e-3,
    "um": 1e-6,
    "inch": 0.0254,
    "mil": 2.54e-5,
    "ft": 0.3048,
}
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
LIGHT_SPEED = 299_792_458.0
# The gain of a half-wave dipole, which dBd is measured from.
DIPOLE_DBI = 2.15

TIME_UNITS = (*PER_PERIOD, *PER_SECOND, "ticks")
LENGTH_UNITS = ("wavelengths", *METRES)
PHASE_UNITS = ("deg", "rad")
AMPLITUDE_UNITS = ("linear", "percent", "db", "v", "w", "mw")

_OTHER_SPELLINGS = {
    "fraction": "frac t tp t0 period periods fractionperiod cycles",
    "percent": "pct percentage percentperiod percentt",
    "deg": "degree degrees degs",
    "rad": "radian radians rads",
    "s": "sec secs second seconds",
    "ms": "msec millisecond milliseconds",
    "us": "usec microsecond microseconds",
    "ns": "nsec nanosecond nanoseconds",
    "ticks": "tick clocks",
    "wavelengths": "wavelength lambda lambdas lambda0 wl",
    "m": "metre metres meter meters metern mètres metros metri",
    "mm": "millimetre millimetres millimeter millimeters",
    "cm": "centimetre centimetres centimeter centimeters",
    "inch": "in inches",
    "ft": "foot feet",
    "linear": "lin au",
    "v": "volt volts",
    "w": "watt watts",
    # A ratio to something that the column's name implies.
    "": "norm normalised normalized relative pu",
}
_SPELLINGS = {
    **{unit: unit for unit in (*TIME_UNITS, *LENGTH_UNITS, *AMPLITUDE_UNITS, *HERTZ, "rad")},
    **{word: unit for unit, others in _OTHER_SPELLINGS.items() for word in others.split()},
}
_SYMBOLS = str.maketrans(
    {
        "%": " percent ",
        "°": " deg ",
        "#": " number ",
        "μ": "u",
        "λ": " lambda ",
        "τ": " tau ",
        "φ": " phi ",
        "θ": " theta ",
    }
)


def words(text: str) -> list[str]:
    """Lower-case words with symbols spelled out: "tOn [µs]" gives t, on, us."""
    # The ordinal sign is often typed for degrees, and would normalise to the letter o.
    plain = unicodedata.normalize("NFKC", text[:200].replace("º", "°"))
    spaced = re.sub(r"(?<=[a-z])(?!B(?:ic?|d)\b)(?=[A-Z][a-z])|(?<=[a-z]{2})(?=dB)", " ", plain)
    return re.findall(r"[^\W_]+", spaced.casefold().translate(_SYMBOLS))


def unit_named(parts: list[str]) -> str | None:
    """The unit that these words spell: "" for none, and None where they are no unit."""
    if len(parts) > 1:
        parts = [part for part in parts if part not in ("in", "of", "the")]
    return _SPELLINGS.get("".join(parts)) if parts else ""


def units_in_prose(line: str) -> set[str]:
    """Those that a comment gives for its table, as in "all in metres". "5 m away" gives none."""
    parts, found = words(line), set()
    bracketed = {"".join(words(inner)) for inner in re.findall(r"[(\[]([^()\[\]]*)", line)}
    for before, word in zip(["", *parts], parts, strict=False):
        is_announced = before in ("in", "unit", "units", "are") or word in bracketed
        is_plain = len(word) > 1 and word not in ("in", "second", "foot") and not before.isdigit()
        if (is_announced or is_plain) and word in _SPELLINGS:
            found.add(_SPELLINGS[word])
        elif (before, word) in (("si", "units"), ("in", "si")):
            found |= {"m", "s"}
        elif is_announced and word in ("power", "powers"):
            found.add("w")
    return found


def naturally(name: str) -> list[tuple[int, str]]:
    """A key that puts port 2 before port 10."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"0*(\d+)", name)]
