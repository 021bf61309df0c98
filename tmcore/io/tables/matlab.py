"""Tables in a MATLAB .mat file (-v6 or -v7): vectors in the workspace or in a struct.

SciPy's reader trusts the sizes and type codes in a file, so a damaged one can exhaust memory or
crash the process. Numeric arrays and structs are simple enough to read here, within bounds.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import checks
from ...errors import InputError
from ...limits import MAX_FILE_BYTES
from ..disk import check_size
from .table import MAX_COLUMNS, Recogniser, Row, Table

WORKSPACE = "workspace"

_HEADER_BYTES = 128
_MATRIX, _COMPRESSED = 14, 15
_STORAGE = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
}
_STRUCT_CLASS, _NUMERIC_CLASSES, _COMPLEX_FLAG = 2, range(6, 16), 0x800
# As a scalar, any of these is the number of elements, not a column of element numbers.
_COUNTS = ("n", "elements")

Variables = dict[str, NDArray[Any]]


def matlab_tables(data: bytes, recognise: Recogniser) -> dict[str, Table]:
    """A table of the workspace's variables, and one for each struct, by name."""
    if data.startswith(b"MATLAB 7.3"):
        raise InputError("a MATLAB -v7.3 file cannot be read: save it again with -v7")
    try:
        order = {b"IM": "<", b"MI": ">"}[data[_HEADER_BYTES - 2 : _HEADER_BYTES]]
        groups = _Reader(order).groups(memoryview(data)[_HEADER_BYTES:])
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, LookupError, struct.error, zlib.error):
        raise InputError("the .mat file is damaged or cut short") from None
    if not any(groups.values()):
        raise InputError(
            "the .mat file holds no numeric arrays; save a MATLAB table with writetable instead"
        )
    return {name: _table(group, recognise) for name, group in groups.items() if group}


class _Reader:
    def __init__(self, byte_order: str) -> None:
        self._order = byte_order
        self._unpacked = 0

    def groups(self, data: memoryview) -> dict[str, Variables]:
        groups: dict[str, Variables] = {WORKSPACE: {}}
        for count, (kind, body) in enumerate(self._elements(data)):
            if count >= MAX_COLUMNS:
                raise InputError(f"the .mat file has more than {MAX_COLUMNS:,} variables")
            if kind == _COMPRESSED:
                [(kind, body)] = islice(self._elements(self._inflated(body)), 1)
            name, value = self._variable(body, fields=True) if kind == _MATRIX else ("", None)
            if isinstance(value, dict):
                groups[name] = value
            elif name and value is not None:
                groups[WORKSPACE][name] = value
        return groups

    def _inflated(self, body: memoryview) -> memoryview:
        stream = zlib.decompressobj()
        content = stream.decompress(body, MAX_FILE_BYTES + 1 - self._unpacked)
        self._unpacked += len(content)
        check_size(self._unpacked, "unpacked, the .mat file")
        if not stream.eof:
            raise ValueError("cut short")
        return memoryview(content)

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at < len(data):
            kind, size = struct.unpack_from(self._order + "II", data, at)
            begin, step = at + 8, 8 + size + (0 if kind == _COMPRESSED else -size % 8)
            if kind >> 16:
                # Up to four bytes of data are packed into the tag.
                kind, size, begin, step = kind & 0xFFFF, kind >> 16, at + 4, 8
            if begin + size > min(len(data), at + step):
                raise ValueError("cut short")
            yield kind, data[begin : begin + size]
            at += step

    def _array(self, element: tuple[int, memoryview]) -> NDArray[Any]:
        return np.frombuffer(element[1], self._order + _STORAGE[element[0]])

    def _variable(self, body: memoryview, fields: bool) -> tuple[str, Any]:
        """A name, with a numeric array, a struct's numeric fields, or None for anything else."""
        parts = list(islice(self._elements(body), MAX_COLUMNS if fields else 5))
        flags = struct.unpack_from(self._order + "I", parts[0][1])[0] if parts else 0
        kind = flags & 0xFF
        if kind != _STRUCT_CLASS and kind not in _NUMERIC_CLASSES:
            return "", None
        shape, name = self._array(parts[1])[:32].tolist(), _name(parts[2][1])
        if kind == _STRUCT_CLASS:
            return name, self._fields(parts[3:]) if fields and math.prod(shape) == 1 else None
        values = self._array(parts[3])
        if flags & _COMPLEX_FLAG:
            values = np.stack([values, self._array(parts[4])], axis=1).astype(float).view(complex)
        return name, values.reshape(shape, order="F") if values.size else None

    def _fields(self, parts: list[tuple[int, memoryview]]) -> Variables:
        length, names = int(self._array(parts[0])[0]), parts[1][1]
        values = {
            _name(names[index * length : (index + 1) * length]): self._variable(body, False)[1]
            for index, (_, body) in enumerate(parts[2:])
        }
        return {name: value for name, value in values.items() if value is not None}


def _name(data: memoryview) -> str:
    return bytes(data[:64]).partition(b"\0")[0].decode("latin-1")


def _is_vector(values: NDArray[Any]) -> bool:
    return values.size == max(values.shape, default=1)


def _table(variables: Variables, recognise: Recogniser) -> Table:
    """Recognised vectors and others of their length as columns; failing that, a lone matrix."""
    known = {
        name: values
        for name, values in variables.items()
        if recognise(name) and not (values.size == 1 and name.lower() in _COUNTS)
    }
    arrays = {name: values for name, values in variables.items() if values.size > 1}
    if not known and len(arrays) == 1:
        [matrix] = arrays.values()
        if matrix.ndim == 2 and not _is_vector(matrix) and matrix.shape[1] <= MAX_COLUMNS:
            columns = {str(index): values for index, values in enumerate(matrix.T)}
            return Table([], _rows(columns), list(islice(_rows(columns), 1)))
    length = max((values.size for values in (known or variables).values()), default=0)
    columns = {
        name: values
        for name, values in variables.items()
        if name in known or (values.size == length > 1 and _is_vector(values))
    }
    unused = [checks.shown(name) for name in variables if name not in columns]
    notes = (f"Variables not used: {', '.join(unused[:12])}.",) if unused else ()
    return Table(list(columns), _rows(columns), [], len(known), notes=notes)


def _rows(columns: Variables) -> Iterator[Row]:
    length = max((values.size for values in columns.values()), default=0)
    for name, values in columns.items():
        if not _is_vector(values) or values.size not in (1, length):
            raise InputError(
                f"variable {checks.shown(name)} is {'×'.join(map(str, values.shape))}, but each "
                "must be a scalar or a vector, and the vectors of one length; list any others "
                "among the columns to ignore"
            )
    vectors = [np.broadcast_to(values.ravel(), length) for values in columns.values()]
    for index in range(length):
        yield Row(index + 1, [repr(vector[index].item()) for vector in vectors])
