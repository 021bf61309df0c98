"""The variables in a MATLAB .mat file saved with -v6 or -v7.

SciPy's reader trusts the sizes and type codes in a file: one changed byte crashed it or exhausted
memory in 17 trials of 400. It cannot bound what a struct unpacks to, and in a process of its own
it takes 250 ms where this takes 0.2.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ...limits import MAX_FILE_BYTES
from ..disk import check_size
from .table import MAX_COLUMNS, Recogniser


class Oversized:
    """Stands for an array that was left packed."""


#: An array of numbers or of cells, a struct's fields, text, or None for what is not read.
Value = NDArray[Any] | dict[str, Any] | str | Oversized | None

_HEADER_BYTES, _NAME_BYTES = 128, 512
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
    16: "u1",
    17: "u2",
    18: "u4",
}
_CELL, _STRUCT, _TEXT, _SPARSE, _NUMERIC, _OPAQUE = 1, 2, 4, 5, range(6, 16), 17
_COMPLEX_FLAG = 0x800
_DEEPEST, _MOST_CELLS = 8, 200_000


def v5_variables(data: bytes, recognise: Recogniser) -> dict[str, Value]:
    """Every variable. A large array that is not recognised stays packed if there is no room."""
    try:
        order = {b"IM": "<", b"MI": ">"}[data[_HEADER_BYTES - 2 : _HEADER_BYTES]]
        return _Reader(order).variables(memoryview(data)[_HEADER_BYTES:], recognise)
    except InputError:
        raise
    except (ValueError, TypeError, OverflowError, LookupError, struct.error, zlib.error):
        raise InputError("the .mat file is damaged or cut short") from None


def cell_array(cells: list[Value], shape: list[int]) -> NDArray[Any]:
    array = np.empty(len(cells), dtype=object)
    for index, cell in enumerate(cells):
        array[index] = cell
    return array.reshape(shape, order="F")


class _Reader:
    def __init__(self, byte_order: str) -> None:
        self._order = byte_order
        self._unpacked = self._cells = 0

    def variables(self, data: memoryview, recognise: Recogniser) -> dict[str, Value]:
        parts = list(islice(self._elements(data), MAX_COLUMNS + 1))
        if len(parts) > MAX_COLUMNS:
            raise InputError(f"the .mat file has more than {MAX_COLUMNS:,} variables")
        found: dict[str, Value] = {}
        entries = []
        for kind, body in parts:
            inner, size, start = kind, len(body), body
            if kind == _COMPRESSED:
                start = memoryview(zlib.decompressobj().decompress(body, _NAME_BYTES))
                (inner, size), start = struct.unpack_from(self._order + "II", start), start[8:]
            sort, name = self._heading(start) if inner == _MATRIX else (0, "")
            found[name] = None
            is_spare = sort in _NUMERIC and not recognise(name)
            entries.append((is_spare, size, name, kind, body))
        for is_spare, size, name, kind, body in sorted(entries, key=lambda entry: entry[:2]):
            if is_spare and self._unpacked + size + 8 > MAX_FILE_BYTES:
                found[name] = Oversized()
                continue
            self._count(size + 8)
            found[name] = self._value(self._inflated(body, size) if kind == _COMPRESSED else body)
        return {name: value for name, value in found.items() if name}

    def _count(self, size: int) -> None:
        self._unpacked += size
        check_size(self._unpacked, "unpacked, the .mat file")

    def _heading(self, body: memoryview) -> tuple[int, str]:
        parts = self._elements(body)
        sort = self._flags(next(parts, None)) & 0xFF
        named = list(islice(parts, 1 if sort == _OPAQUE else 2))
        return sort, _name(named[-1][1]) if named else ""

    def _flags(self, element: tuple[int, memoryview] | None) -> int:
        return struct.unpack_from(self._order + "I", element[1])[0] if element else 0

    def _inflated(self, body: memoryview, size: int) -> memoryview:
        stream = zlib.decompressobj()
        content = stream.decompress(body, MAX_FILE_BYTES + 1)
        self._count(max(len(content) - size - 8, 0))
        if not stream.eof:
            raise ValueError("cut short")
        return memoryview(content)[8 : 8 + size]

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

    def _value(self, body: memoryview, depth: int = 0) -> Value:
        self._cells += 1
        if self._cells > _MOST_CELLS:
            raise InputError(f"the .mat file has more cells than the limit of {_MOST_CELLS:,}")
        parts = self._elements(body)
        flags = self._flags(next(parts, None))
        sort, is_complex = flags & 0xFF, bool(flags & _COMPLEX_FLAG)
        if depth > _DEEPEST or sort not in (_CELL, _STRUCT, _TEXT, _SPARSE, *_NUMERIC):
            return None
        dimensions, _ = islice(parts, 2)
        shape = [int(size) for size in self._array(dimensions)[:32]]
        if not math.prod(shape):
            return None
        if sort == _CELL:
            return cell_array([self._value(cell, depth + 1) for _, cell in parts], shape)
        if sort == _STRUCT:
            return self._struct(parts, shape, depth)
        arrays = [self._array(part) for part in islice(parts, 4)]
        if sort == _TEXT:
            codes = arrays[0][:400]
            is_utf8 = codes.itemsize == 1
            return codes.tobytes().decode(errors="replace") if is_utf8 else "".join(map(chr, codes))
        numbers = arrays[2 if sort == _SPARSE else 0 :]
        values = numbers[0]
        if is_complex:
            values = np.stack(numbers[:2], axis=1).astype(float).view(complex).ravel()
        if sort == _SPARSE:
            return self._dense(arrays[0], arrays[1], values, shape)
        return values.reshape(shape, order="F")

    def _struct(
        self, parts: Iterator[tuple[int, memoryview]], shape: list[int], depth: int
    ) -> Value:
        """An array of structs becomes a struct of cell arrays."""
        lengths, (_, names) = islice(parts, 2)
        length = max(int(self._array(lengths)[0]), 1)
        fields = [
            _name(names[at : at + length]) for at in range(0, len(names), length)[:MAX_COLUMNS]
        ]
        values = [self._value(body, depth + 1) for _, body in parts]
        if math.prod(shape) == 1:
            return dict(zip(fields, values, strict=True))
        return {
            name: cell_array(values[at :: len(fields)], shape) for at, name in enumerate(fields)
        }

    def _dense(
        self, rows: NDArray[Any], starts: NDArray[Any], values: NDArray[Any], shape: list[int]
    ) -> Value:
        counts: NDArray[Any] = np.diff(starts.astype(np.int64))
        if self._unpacked + 16 * math.prod(shape) > MAX_FILE_BYTES:
            return Oversized()
        if not 0 <= (total := int(counts.sum())) <= len(values) or (counts < 0).any():
            raise ValueError("not a sparse matrix")
        self._count(16 * abs(math.prod(shape)))
        dense = np.zeros(shape, dtype=np.result_type(values, float))
        dense[rows[:total], np.repeat(np.arange(len(counts)), counts)] = values[:total]
        return dense


def _name(data: memoryview) -> str:
    return bytes(data[:64]).partition(b"\0")[0].decode("latin-1")
