"""Which of a file's cuts or spheres to use. Where a default could mislead, the user is asked."""

import re

import numpy as np

from ... import checks
from ...errors import Question
from ...model.element import ElementPattern
from ..tables.import_options import ElementOptions
from .coverage import Coverage
from .cuts import PatternCut
from .frequencies import nearest, stated_hertz
from .sphere import Sphere

# The first cut is no fair default if another is this much stronger.
_FAR_BELOW_DB = 10.0
# A pattern faces along z if its power's mean direction is this long, and within 30° of z.
_LEAST_LEAN = 0.15
_AXIS_AT_ELEVATION: dict[float | None, str] = {90.0: "z", 0.0: "x", -90.0: "minus-z"}


def chosen_sphere(
    cuts: dict[str, PatternCut], wanted: str | None, hertz: float | None, notes: list[str]
) -> str | None:
    """The name of a cut of it. By default each sphere is stood for by its strongest cut."""
    strongest: dict[Coverage, str] = {}
    for name, cut in cuts.items():
        best = strongest.get(cut.coverage)
        is_wide = cut.coverage.sphere or cut.coverage.lack
        if is_wide and (best is None or cut.levels_db.max() > cuts[best].levels_db.max()):
            strongest[cut.coverage] = name
    if not strongest:
        return None
    choices = cuts if wanted in cuts else {name: cuts[name] for name in strongest.values()}
    if wanted and not any(_parts(wanted) <= _parts(name) for name in choices):
        choices = cuts
    own: list[str] = []
    coverage = cuts[name := chosen_cut(choices, wanted, hertz, own)].coverage
    if coverage.sphere is None:
        # A name with no angle in it chooses a frequency or the like, and not yet a cut.
        if coverage.lack and not re.search("theta|phi|az|el", str(wanted).lower()):
            raise Question(f"{coverage.lack}: mend that, or choose one cut to stand for all", "cut")
        return None
    if coverage.clash:
        raise Question(coverage.clash, "columns")
    notes += own
    return name


def sphere_pattern(
    sphere: Sphere, is_gain: bool, options: ElementOptions, is_turned: bool, notes: list[str]
) -> ElementPattern:
    """`is_turned` says that the array's own file had other axes, which this one may share."""
    axis, (down, around) = options.facing, sphere.angles
    if not axis and down != "Theta" and around != "Phi":
        axis = _AXIS_AT_ELEVATION.get(options.boresight_deg, "")
        if not axis:
            raise Question(
                "its angles are azimuth and elevation, which do not say where the boresight is: "
                "say if it faces z, the zenith, or x, where both angles are 0",
                "facing",
            )
    if not axis and is_turned and not _faces_z(sphere):
        raise Question(
            "the array was turned into the x-y plane, and this pattern may have to turn with it: "
            "say which of its axes it faces, such as x for an array that lay in the y-z plane",
            "facing",
        )
    notes.append(
        f"The whole pattern is used, with the file's {axis or 'z'} axis as the array's normal."
    )
    return sphere.facing(axis or "z").pattern(is_gain, notes)


def _faces_z(sphere: Sphere) -> bool:
    x, y, z = sphere.lean
    return bool(z > max(_LEAST_LEAN, np.sqrt(3) * np.hypot(x, y)))


def check_default_cut(name: str, cut: PatternCut, is_turned: bool) -> None:
    """For a line, which takes one cut of what may be a sphere."""
    sphere = cut.coverage.sphere
    if cut.coverage.clash:
        raise Question(cut.coverage.clash, "columns", "cut")
    if re.search(r"\bTheta=(?!-?90\b)", name):
        raise Question(f"{name} is a cone, which no line lies in: choose a cut", "cut")
    if is_turned and (sphere or cut.coverage.lack):
        raise Question("the array did not lie along x: choose the cut that it lay in", "cut")
    if sphere and sphere.angles[0] != "Theta" and _faces_z(sphere):
        raise Question(
            "its angle is an elevation, and its beam points up: say if it faces z, or choose a cut",
            "facing",
            "cut",
        )


def chosen_cut(
    cuts: dict[str, PatternCut], wanted: str | None, hertz: float | None, notes: list[str]
) -> str:
    names = list(cuts)
    if wanted in names:
        return wanted
    matching = [name for name in names if _parts(str(wanted or "")) <= _parts(name)]
    near = matching if hertz is None else _nearest(matching, hertz, notes)
    near = [name for name in near if not cuts[name].is_part] or near
    if not wanted:
        first = _default({name: cuts[name] for name in near})
        if doubt := cuts[first].coverage.doubt:
            raise Question(f"{doubt}: choose a cut, such as {first}", "cut", "columns")
        which = "the first" + (" at that frequency" if hertz and stated_hertz(first, hertz) else "")
        if len(names) > 1:
            notes.append(f"The file has {len(names):,} cuts; {which}, {first}, was used.")
        return first
    if len(near) == 1:
        return near[0]
    choices = near or names
    listed = "; ".join(name[:50] for name in choices[:8]) + ("; ..." if len(choices) > 8 else "")
    fault = "fits several cuts" if near else "is not among the cuts"
    raise Question(f"{checks.shown(wanted)} {fault}: {listed}", "cut")


def _default(cuts: dict[str, PatternCut]) -> str:
    """The first cut, unless it misses the beam, or is a cone that has shrunk to the pole."""
    first, strongest = next(iter(cuts)), max(cuts, key=lambda name: cuts[name].levels_db.max())
    gap_db = cuts[strongest].levels_db.max() - cuts[first].levels_db.max()
    if len(cuts) > 1 and "Theta=0" in first.split():
        raise Question(f"the first cut, {first}, is a single direction: choose a cut", "cut")
    if gap_db > _FAR_BELOW_DB:
        message = f"the first cut, {first}, is {gap_db:.0f} dB under {strongest}: choose a cut"
        raise Question(message, "cut")
    return first


def _nearest(names: list[str], hertz: float, notes: list[str]) -> list[str]:
    """The cuts at the frequency that is nearest, where they have several."""
    known = {name: value for name in names if (value := stated_hertz(name, hertz)) is not None}
    if not known:
        return names
    best = nearest(list(known.values()), hertz)
    if abs(best - hertz) > 1e-3 * hertz:
        notes.append(f"The file's nearest frequency to {hertz / 1e9:g} GHz is {best / 1e9:g} GHz.")
    return [name for name, value in known.items() if value == best]


def _parts(name: str) -> set[str]:
    parts = name.lower().replace(",", " ").replace("'", "").split()
    return {part.removesuffix("deg").removesuffix("°") for part in parts}
