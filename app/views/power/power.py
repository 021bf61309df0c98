"""Marking a harmonic as useful, by a click on its power bar."""

import tmcore as tm
from tmcore import checks

from ...state.workspace import Workspace
from ...widgets.browser_channel import Message


def toggle_useful(workspace: Workspace, message: Message) -> None:
    design, order = workspace.design, checks.integer("a harmonic", message.get("order"))
    if design.goals.beam_on(order) is not None:
        raise tm.InputError(f"h = {order} has a beam among the goals, so it is useful")
    workspace.commit(design.replace(useful_harmonics=_toggled_marks(design, order)))


def _toggled_marks(design: tm.Design, order: int) -> set[int]:
    useful, marks = tm.useful_orders(design), set(design.marked_harmonics)
    # With no mark at all the main beam is useful, and the first mark must not end that.
    marks |= {tm.reference_harmonic(design) or 0}.intersection(useful)
    if order not in useful:
        return marks | {order}
    # A beam's mirror order is useful unless the beam's own is marked.
    return marks - {order} | ({-order} if design.goals.beam_on(-order) else set())
