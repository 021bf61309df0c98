"""What the headers of a timing or weight table mean."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import NamedTuple

from ... import checks
from ...errors import InputError, Question
from ..tables.column import column_label
from ..tables.table import Table
from ..tables.units import unit_named, words

# Names without their spaces and punctuation, so t_on, "T on" and tOn are all "ton".
_NAMES = {
    "element": "element elements elem el n number no index idx id elementnumber elementno "
    "elementindex elementid antenna port source channel",
    "position": "position positions pos location elementposition",
    "x": "x xpos posx xposition positionx",
    "y": "y ypos posy yposition positiony",
    "z": "z zpos posz zposition positionz",
    "east": "east easting eastings",
    "north": "north northing northings",
    "up": "up height heights altitude alt",
    "row": "row rowindex rowno rownumber",
    "column": "column col columnindex colindex columnno columnnumber",
    "radius": "radius r rho",
    "azimuth": "polarangle",
    "bearing": "bearing",
    "spacing": "spacing elementspacing pitch dx",
    "row_spacing": "rowspacing dy",
    "amplitude": "amplitude amplitudes amp ampl magnitude mag abs gain weightmag weightmagnitude "
    "weightamplitude staticamplitude absw",
    "weight": "weight weights w excitation excitations taper",
    "power": "power",
    "phase": "phase phases phi weightphase staticphase phaseshift argw",
    "real": "real re realpart weightreal weightre wreal wre realw rew realweight",
    "imaginary": "imaginary imag im imaginarypart imagpart weightimag weightim wimag wim imagw imw "
    "imagweight",
    "start": "start starts starttime tstart pulsestart switchon switchontime switchoninstant "
    "delay shift",
    "on": "ton on timeon",
    "on_time": "ontime ontimes",
    "centre": "centre center pulsecentre pulsecenter",
    "duration": "duration durations tau duty dutycycle dutyratio width pulsewidth pulseduration "
    "pulselength onduration",
    "end": "toff off timeoff end stop endtime stoptime tend tstop switchoff switchofftime "
    "switchoffinstant",
    "off_time": "offtime offtimes",
    "level": "level pulselevel",
    "level_phase": "levelphase",
    "rise": "rise risetime trise",
    "period": "period tp modulationperiod",
    "carrier": "carrier carrierfrequency f0",
    "modulation": "modulation modulationfrequency fp",
}
_FIELDS = {name: field for field, names in _NAMES.items() for name in names.split()}
AXES = ("position", "x", "y", "z")
# Other ways to give x and y, of which the first that is whole counts.
_PAIRS = (("east", "north"), ("radius", "azimuth"), ("radius", "bearing"), ("column", "row"))
PLACE_FIELDS = (*AXES, "row", "column", "radius", "azimuth", "bearing")
_OF_A_SURVEY = {"e": "east", "n": "north", "u": "up"}
_POLAR_ANGLES = ("angle", "azimuth", "az", "theta", "phi")
# Fields that say the same thing: where one is present, a look-alike of another is not missed.
_FAMILIES = (
    {*PLACE_FIELDS, "spacing", "row_spacing"},
    {"amplitude", "weight", "power"},
    {"start", "on", "centre"},
    {"duration", "end", "on_time", "off_time"},
)


class Heading(NamedTuple):
    """Where a field is, and the unit in its header ("" for none)."""

    place: int
    unit: str


def _meaning(header: str) -> tuple[str, str | None] | None:
    """The field that a header begins with, and the unit that the rest spells, if it does."""
    parts = words(header)
    # "Normalized start time" says what "start time (normalized)" does.
    if len(parts) > 1 and unit_named(parts[:1]) == "":
        parts = parts[1:]
    for count in range(min(len(parts), 4), 0, -1):
        if field := _FIELDS.get("".join(parts[:count])):
            rest = parts[count:]
            if field == "element" and rest in (["name"], ["label"], ["id"], ["no"], ["number"]):
                return field, ""
            # The n of tau_n is a subscript.
            return field, unit_named(rest[1:] if rest[:1] == ["n"] else rest)
    return None


def field_named(header: str) -> str:
    return (_meaning(header) or ("",))[0]


def is_timing_header(header: str) -> bool:
    meaning = _meaning(header)
    return meaning is not None and meaning[1] is not None


def _in_context(headers: list[str]) -> list[str]:
    """N beside E is north, and an angle beside a radius is no phase."""
    firsts = [(words(header) or [""])[0] for header in headers]
    fields, meant = set(map(field_named, headers)), {}
    if {"e", "n"} <= set(firsts):
        meant = _OF_A_SURVEY
    elif "radius" in fields and not fields & set(AXES):
        meant = dict.fromkeys([name for name in _POLAR_ANGLES if name in firsts][:1], "polar angle")
    return [
        " ".join([meant[first], *words(header)[1:]]) if first in meant else header
        for first, header in zip(firsts, headers, strict=True)
    ]


def _settle_places(table: Table, found: dict[str, Heading]) -> None:
    """Keep one way of giving the positions. Beside a whole one, the others only repeat it."""
    others = {name: found.pop(name) for pair in _PAIRS for name in pair if name in found}
    axes = sum(name in found for name in AXES if name != "z")
    pair = next((pair for pair in _PAIRS if others.keys() >= set(pair)), ())
    if not axes:
        found |= {name: others[name] for name in pair or {"east", "north"} & others.keys()}
    if axes > 1 or (pair and not axes):
        table.harmless.update(heading.place for heading in others.values())
    for name, axis in (("east", "x"), ("north", "y"), ("up", "z")):
        if name in found:
            heading = found.pop(name)
            if axis not in found and "position" not in found:
                found[axis] = heading


def place_headings(table: Table) -> dict[str, Heading]:
    """The fields that give positions, and nothing else."""
    meanings = map(_meaning, _in_context(table.headers))
    found = {m[0]: Heading(at, m[1]) for at, m in enumerate(meanings) if m and m[1] is not None}
    _settle_places(table, found)
    return {name: heading for name, heading in found.items() if name in PLACE_FIELDS}


def headings(table: Table, taken: Collection[int]) -> dict[str, Heading]:
    """The fields that a table has. A header that may be a mistyped one is refused."""
    found: dict[str, Heading] = {}
    headers, unknown, is_placed = table.headers, [], bool(place_headings(table))
    for place, header in enumerate(_in_context(headers)):
        if place in taken:
            continue
        field, unit = _meaning(header) or ("", None)
        if unit is None:
            unknown.append(place)
        elif field not in found:
            found[field] = Heading(place, unit)
        elif field == "element" and is_placed:
            # Positions tell the elements apart, whatever else they are called.
            table.harmless.add(place)
        else:
            raise _repeated(headers, found[field].place, place, field)
    _settle_places(table, found)
    for place in unknown:
        _refuse_lookalike(headers[place], found)
        # Our own schedules give each level's number too.
        if headers[place] == "state" and "level" in found:
            table.harmless.add(place)
    _settle_on_and_off(headers, found)
    for family in (("amplitude", "power"), ("start", "centre"), ("position", "x", "y", "z")):
        places = [found[field].place for field in family if field in found]
        if family[0] in found and len(places) > 1:
            raise _repeated(headers, places[0], places[1], family[0])
    return found


def _repeated(headers: list[str], first: int, second: int, field: str) -> InputError:
    return Question(
        f"{column_label(headers[first], first)} and {column_label(headers[second], second)} both "
        f"give the {field.replace('_', ' ')}: remove one, or list it among the columns to ignore",
        "ignore",
    )


def _refuse_lookalike(header: str, found: dict[str, Heading]) -> None:
    parts, meaning = words(header), _meaning(header)
    if parts[:1] in (["angle"], ["ang"], ["arg"]) and not found.keys() & {"phase", "imaginary"}:
        raise Question(
            f"column {checks.shown(header)} may be a phase or a direction: rename it phase, or "
            "list it among the columns to ignore",
            "columns",
            "ignore",
        )
    # "start2" beside "start" is a second pulse, which must not be dropped.
    numbered = bool(parts) and parts[-1][-1].isdigit()
    for field in ([meaning[0]] if meaning else []) + _resembled(parts):
        # These names are common words, so only the rule for all unused columns applies.
        if field == "up" or any(field in pair for pair in _PAIRS):
            continue
        family = next((family for family in _FAMILIES if field in family), {field})
        if numbered or not family & found.keys():
            begins = meaning is not None and field == meaning[0]
            fault = "has an unknown unit or ending after" if begins else "is unknown but looks like"
            raise Question(
                f"column {checks.shown(header)} {fault} {field.replace('_', ' ')!r}: rename it, or "
                "list it among the columns to ignore",
                "columns",
                "ignore",
            )


def _resembled(parts: list[str]) -> list[str]:
    """The fields whose names are close to a header or to one of its words."""
    # Short names resemble too much, so they must match but for a number after them.
    long_names = [name for name in _FIELDS if len(name) > 3]
    names = [
        name
        for guess in ("".join(parts), *parts[:4])
        for name in get_close_matches(guess, long_names, n=1, cutoff=0.8)
    ]
    names += [name for part in parts if len(name := part.rstrip("0123456789")) == 3]
    return [_FIELDS[name] for name in names if name in _FIELDS]


def _settle_on_and_off(headers: list[str], found: dict[str, Heading]) -> None:
    """Decide whether t_on, on_time and off_time are instants or lengths, or refuse."""
    if "off_time" in found:
        raise Question(
            f"column {checks.shown(headers[found['off_time'].place])} may be an instant or a "
            "length: name the columns t_on and t_off, or start and duration",
            "columns",
        )
    for field in ("on", "on_time"):
        if field not in found:
            continue
        heading = found.pop(field)
        if "start" in found or "centre" in found:
            meant = "duration"
        elif "duration" in found or "end" in found:
            meant = "start"
        elif field == "on_time":
            meant = "duration"
        else:
            raise Question(
                f"column {checks.shown(headers[heading.place])} may be when each pulse starts or "
                "how long it lasts: rename it duration, or add a column t_off or duration",
                "columns",
            )
        if meant in found:
            raise _repeated(headers, found[meant].place, heading.place, meant)
        found[meant] = heading
