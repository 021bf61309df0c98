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
