"""A table of what hardware or real antennas cost a design."""

from collections.abc import Callable

import tmcore as tm

from ..widgets.factory import figure, paragraphs, table_html


def cost_table(
    design: tm.Design, change: Callable[[tm.Design], tm.Design], labels: tuple[str, str]
) -> str:
    try:
        costs = tm.hardware_cost(design, change(design))
    except tm.InputError as error:
        return paragraphs([str(error)], "warning")
    rows = [(name, *(figure(value, digits=2) for value in pair)) for name, pair in costs.items()]
    return table_html(("", *labels), rows)
