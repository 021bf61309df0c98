"""Columns as CSV text."""

import csv
import io
from collections.abc import Mapping
from typing import Any

import numpy as np


def csv_text(columns: Mapping[str, Any]) -> str:
    """A header and its rows, with floats in full and None as an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    lists = [
        cells.tolist() if isinstance(cells, np.ndarray) else cells for cells in columns.values()
    ]
    writer.writerows(zip(*lists, strict=True))
    return text.getvalue()


def records_csv(rows: list[dict[str, Any]]) -> str:
    """Rows that share their keys. Text that a spreadsheet would run as a formula is quoted."""

    def inert(cell: Any) -> Any:
        runs = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if runs else cell

    return csv_text({key: [inert(row[key]) for row in rows] for key in rows[0]})
