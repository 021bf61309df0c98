"""Tables in a MATLAB .mat file: vectors in the workspace, in structs or in cells."""

import math
from collections.abc import Iterable, Iterator
from itertools import islice, permutations
from typing import Any, TypeGuard

import numpy as np
from numpy.typing import NDArray

from ... import checks
from ...errors import InputError, Question
from .column import listing
from .isolated import parsed_apart
from .mat_v5 import Oversized, Value, cell_array, v5_variables
from .table import MAX_COLUMNS, Recogniser, Row, Table, find_table, marked_row
from .units import words

WORKSPACE = "workspace"
# As a scalar, any of these is the number of elements, not a column of element numbers.
_COUNTS = ("n", "elements")
_MOST_TABLES = 200
_POSITIONS = ("pos", "position", "positions", "location")
_COORDINATES = {"x", "y", "z", "east", "north", "theta", "phi", "az", "el", "azimuth", "elevation"}

Variables = dict[str, NDArray[Any]]


def matlab_tables(data: bytes, recognise: Recogniser, matrix_rows: str = "") -> dict[str, Table]:
    """A table of the workspace's arrays, and one for each struct or table of cells, by name.

    `matrix_rows` names the vector that runs down a square matrix.
    """
    if data.startswith(b"MATLAB 7.3"):
        variables: Any = _from_json(parsed_apart("matlab", data, "the .mat file"))
    else:
        variables = v5_variables(data, recognise)
    others = []
    if "design_title" in variables and isinstance(variables.get("timing"), dict):
        # Our own export, whose other variables are results.
        others, variables = [n for n in variables if n != "timing"], {"timing": variables["timing"]}
    tables = dict(islice(_tables("", variables, {}, recognise, matrix_rows), _MOST_TABLES))
    for path, value in _leaves(variables).items():
        if isinstance(value, Oversized) and (recognise(_last(path)) or not tables):
            raise InputError(
                f"variable {checks.shown(path)} is larger than the limit for a .mat file: save "
                "only the part that is needed"
            )
    if not tables:
        names = listing(list(variables), 8) or "nothing"
        raise InputError(
            f"the .mat file holds no numeric arrays, only {names}; save a MATLAB table with "
            "writetable instead"
        )
    everything = [*_leaves(variables), *others]
    for table, used in tables.values():
        if unused := [checks.shown(path) for path in everything if path not in used]:
            table.notes.append(f"Variables not used: {listing(unused)}.")
    return {name: table for name, (table, _) in tables.items()}


def _from_json(value: Any) -> Value:
    if not isinstance(value, dict):
        return value
    if "oversized" in value:
        return Oversized()
    if "fields" in value:
        return {name: _from_json(field) for name, field in value["fields"].items()}
    if "cells" in value:
        return cell_array([_from_json(cell) for cell in value["cells"]], value["shape"])
    numbers = np.array(value["real"], dtype=complex if "imag" in value else float)
    if "imag" in value:
        numbers.imag = value["imag"]
    return numbers.reshape(value["shape"], order="F") if numbers.size else None


def _leaves(struct: dict[str, Value], path: str = "") -> dict[str, Value]:
    """Everything in a struct and in those inside it, by its path."""
    found: dict[str, Value] = {}
    for name, value in struct.items():
        if isinstance(value, dict):
            found |= _leaves(value, f"{path}{name}.")
        else:
            found[path + name] = value
    return found


def _last(path: str) -> str:
    return path.rpartition(".")[2]


def _is_scalar(cell: Value) -> TypeGuard[NDArray[Any]]:
    return isinstance(cell, np.ndarray) and cell.size == 1 and cell.dtype != object


def _numeric(value: Value) -> NDArray[Any] | None:
    """An array of numbers, or of cells that each hold one."""
    if not isinstance(value, np.ndarray):
        return None
    if value.dtype != object:
        return value
    if all(map(_is_scalar, value.flat)):
        return np.array([cell.item() for cell in value.flat]).reshape(value.shape)
    return None


def _tables(
    path: str, struct: dict[str, Value], outer: dict[str, Value], recognise: Recogniser, down: str
) -> Iterator[tuple[str, tuple[Table, set[str]]]]:
    """Each table with the paths that it uses. A struct is one table, unless its names repeat."""
    leaves = outer | _leaves(struct, path)
    known = [_last(name) for name in leaves if recognise(_last(name))]
    if not path or len(set(known)) < len(known):
        leaves = outer | {path + n: v for n, v in struct.items() if not isinstance(v, dict)}
        for name, value in struct.items():
            if isinstance(value, dict):
                own = {_last(leaf) for leaf in _leaves(value)}
                shared = {n: v for n, v in leaves.items() if path and _last(n) not in own}
                yield from _tables(f"{path}{name}.", value, shared, recognise, down)
    for name, value in leaves.items():
        if isinstance(value, np.ndarray) and value.ndim == 2 and _has_text_and_rows(value):
            yield name, (find_table(_cell_rows(value), recognise), {name})
    if any(_numeric(value) is not None for value in leaves.values()):
        yield path.rstrip(".") or WORKSPACE, _table(leaves, recognise, down)


def _has_text_and_rows(cells: NDArray[Any]) -> bool:
    return cells.dtype == object and len(cells) > 1 and any(isinstance(c, str) for c in cells[0])


def _cell_rows(cells: NDArray[Any]) -> Iterator[Row]:
    def text(cell: Value) -> str:
        if _is_scalar(cell):
            return repr(cell.item())
        return cell if isinstance(cell, str) else "" if cell is None else "an array"

    rows = (marked_row(number, list(map(text, row))) for number, row in enumerate(cells, 1))
    return filter(None, rows)


def _is_vector(values: NDArray[Any]) -> bool:
    return values.size == max(values.shape, default=1)


def _table(leaves: dict[str, Value], recognise: Recogniser, down: str) -> tuple[Table, set[str]]:
    """Recognised vectors and others of their length as columns; failing that, a lone matrix."""
    variables = {name: a for name, value in leaves.items() if (a := _numeric(value)) is not None}
    known = {
        name: values
        for name, values in variables.items()
        if recognise(_last(name)) and not (values.size == 1 and _last(name).lower() in _COUNTS)
    }
    arrays = {name: values for name, values in variables.items() if values.size > 1}
    if len(arrays) == 1 and known.keys() <= arrays.keys() and (lone := _lone(*arrays.values())):
        return lone, set(arrays)
    spread = _as_columns(arrays, recognise)
    known = {name: values for name, values in known.items() if name not in spread}
    known = _on_a_grid(known, variables, down)
    known |= {f"{path}.{name}": v for path, parts in spread.items() for name, v in parts.items()}
    length = max((values.size for values in (known or variables).values()), default=0)
    columns = known | {
        name: values
        for name, values in variables.items()
        if name not in known and values.size == length > 1 and _is_vector(values)
    }
    # Text and empty arrays may bear a column's name by chance, but cells of arrays are its data.
    ragged = [
        name
        for name, value in leaves.items()
        if name not in variables
        and isinstance(value, np.ndarray)
        and recognise(_last(name))
        and not any(isinstance(cell, str) for cell in value.flat)
    ]
    headers = list(map(_last, columns))
    table = Table(headers, _rows(columns, ragged), [], len(known) + len(ragged))
    # A stray text or scalar may state a unit or a spacing, as a comment would.
    stray = {name: values.item() for name, values in variables.items() if values.size == 1}
    stray |= {name: value for name, value in leaves.items() if isinstance(value, str)}
    table.remarks.extend(
        Row(0, [f"{_last(name)}: {value}"], True)
        for name, value in stray.items()
        if name not in columns
    )
    return table, {*columns, *spread}


def _as_columns(arrays: Variables, recognise: Recogniser) -> dict[str, Variables]:
    """The matrices that hold several columns side by side: positions, and a code's slots."""
    found: dict[str, Variables] = {}
    matrices = {name: values for name, values in arrays.items() if not _is_vector(values)}
    for name, values in matrices.items():
        if _last(name).lower() in _POSITIONS and values.ndim == 2 and recognise(_last(name)):
            axes = min(values.T, values, key=len)
            if len(axes) <= 3 < axes.shape[1]:
                found[name] = dict(zip("xyz", axes, strict=False))
    others = [name for name in matrices if _last(name).lower() not in (*_POSITIONS, *_COORDINATES)]
    if recognise("slot_1") and len(others) == 1 and matrices[others[0]].shape[-1] <= MAX_COLUMNS:
        found[others[0]] = _slots(matrices[others[0]])
    return found


def _slots(array: NDArray[Any]) -> Variables:
    """A column for each index of the last dimension."""
    columns = array.reshape(-1, array.shape[-1]).T
    return {f"slot_{number}": column for number, column in enumerate(columns, 1)}


def _lone(array: NDArray[Any]) -> Table | None:
    """A matrix has no header. Three dimensions are a code's rows, columns and slots."""
    if _is_vector(array) or array.ndim > 3 or array.shape[-1] > MAX_COLUMNS:
        return None
    columns, headers = _slots(array), []
    if array.ndim == 3:
        row, column = np.indices(array.shape[:2]).reshape(2, -1) + 1
        columns = {"row": row, "column": column, **columns}
        headers = list(columns)
    return Table(headers, _rows(columns), list(islice(_rows(columns), 4)))


def _on_a_grid(known: Variables, variables: Variables, down: str) -> Variables:
    """Matrices over two coordinates as columns. Those are vectors, or matrices from meshgrid."""
    names = [name for name, values in known.items() if _is_vector(values) and values.size > 1]
    shapes = {values.shape for values in known.values() if not _is_vector(values)}
    if len(shapes) != 1:
        return known
    shape = shapes.pop()
    # A vector beside them, such as W(:), is in MATLAB's own order.
    is_beside = any(known[name].size == math.prod(shape) for name in names)
    matrices = {
        name: values.ravel("F" if is_beside else "C")
        for name, values in variables.items()
        if values.shape == shape
    }
    if sum(bool(_COORDINATES & set(words(_last(name))[:1])) for name in matrices) >= 2:
        return known | matrices
    if len(shape) == 3:
        known = known | {n: v for n, v in variables.items() if _last(n).lower().startswith("freq")}
        names = [name for name, values in known.items() if _is_vector(values) and values.size > 1]
    if len(names) != len(shape) or len(shape) > 3:
        return known
    orders = [o for o in permutations(names) if tuple(known[name].size for name in o) == shape]
    if len(orders) > 1 and any("theta" in name.lower() for name in names):
        orders = [order for order in orders if down and down in _last(order[0]).lower()]
        if not orders:
            raise Question("the matrix is square: say which angle runs down it", "matrix_rows")
    if len(orders) != 1:
        return known
    grids = np.meshgrid(*(known[name].ravel() for name in orders[0]), indexing="ij")
    return known | matrices | {n: grid.ravel() for n, grid in zip(orders[0], grids, strict=True)}


def _rows(columns: Variables, ragged: Iterable[str] = ()) -> Iterator[Row]:
    length = max((values.size for values in columns.values()), default=0)
    faults = [f"{checks.shown(name)} has cells that are not single numbers" for name in ragged]
    faults += [
        f"{checks.shown(name)} is {'×'.join(map(str, values.shape))}"
        for name, values in sorted(columns.items(), key=lambda item: _is_vector(item[1]))
        if not _is_vector(values) or values.size not in (1, length)
    ]
    if faults:
        raise Question(
            f"variable {faults[0]}, but each must be a scalar or a vector, and the vectors of one "
            "length; list any others among the columns to ignore",
            "ignore",
        )
    vectors = [np.broadcast_to(values.ravel(), length) for values in columns.values()]
    for index in range(length):
        yield Row(index + 1, [repr(vector[index].item()) for vector in vectors])
