"""The script that `isolated` runs: bytes on stdin to JSON on stdout. It imports nothing of ours."""

import contextlib
import io
import json
import math
import sys
import tempfile
from pathlib import Path
from typing import Any

_MOST_MEMORY = 800_000_000
_MOST_CELLS = 2_500_000
_MOST_VARIABLES, _DEEPEST = 50_000, 8


class Refusal(Exception):
    pass


def spreadsheet(data: bytes) -> dict[str, list[list[str]]]:
    """The cells of each sheet of an .xls, .xlsb or .ods workbook, from A1."""
    import python_calamine

    try:
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
    except python_calamine.CalamineError:
        if _has_password(data):
            raise Refusal("is protected by a password: save it without one") from None
        raise
    sheets, cells = {}, 0
    for entry in book.sheets_metadata:
        if entry.typ != python_calamine.SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(name := entry.name)
        cells += math.prod(size + 1 for size in sheet.end or (-1,))
        if cells > _MOST_CELLS:
            raise Refusal(f"spans more cells than the limit of {_MOST_CELLS:,}")
        rows = sheet.to_python(skip_empty_area=False)
        sheets[name] = [[str(cell) for cell in row] for row in rows]
    return sheets


def _has_password(data: bytes) -> bool:
    """Calamine tells only when a path's suffix has told it the format."""
    import python_calamine

    with tempfile.TemporaryDirectory() as folder:
        for suffix in ("xlsx", "xls", "xlsb", "ods"):
            path = Path(folder, f"book.{suffix}")
            path.write_bytes(data)
            try:
                python_calamine.CalamineWorkbook.from_path(path)
            except python_calamine.CalamineError as error:
                if isinstance(error, python_calamine.PasswordError):
                    return True
    return False


class _Matlab:
    """A value is text, None, or has the keys real and imag, cells, fields or oversized."""

    def __init__(self, file: Any) -> None:
        self._file, self._values, self._variables = file, 0, 0

    def value(self, node: Any, depth: int = 0) -> Any:
        import h5py

        self._variables += 1
        if self._variables > _MOST_VARIABLES:
            raise Refusal(f"has more variables and cells than the limit of {_MOST_VARIABLES:,}")
        kind = node.attrs.get("MATLAB_class", b"")
        kind = kind.decode() if isinstance(kind, bytes) else kind
        if depth > _DEEPEST or "MATLAB_object_decode" in node.attrs:
            return None
        if isinstance(node, h5py.Group):
            if "MATLAB_sparse" in node.attrs:
                return self._sparse(node)
            names = [name for name in node if not name.startswith("#")]
            return {"fields": {name: self._member(node, name, depth + 1) for name in names}}
        if node.attrs.get("MATLAB_empty") or node.external or node.is_virtual:
            return None
        if not self._has_room(node.size):
            return {"oversized": int(node.size)}
        array = node[...]
        if kind == "char":
            return "".join(map(chr, array.ravel().tolist()))
        # MATLAB's arrays are in column order, so HDF5 has their shape reversed.
        shape, flat = array.shape[::-1], array.ravel()
        if h5py.check_ref_dtype(node.dtype):
            return {"shape": shape, "cells": [self.value(self._file[r], depth + 1) for r in flat]}
        return {"shape": shape, **self._numbers(flat)}

    def _member(self, group: Any, name: str, depth: int) -> Any:
        import h5py

        # Any other link could lead to another file.
        is_inside = isinstance(group.get(name, getlink=True), h5py.HardLink)
        return self.value(group[name], depth) if is_inside else None

    def _has_room(self, count: int) -> bool:
        fits = self._values + count <= _MOST_CELLS and count <= _MOST_CELLS // 4
        if fits:
            self._values += count
        return fits

    def _numbers(self, flat: Any) -> dict[str, list[float]]:
        parts = (
            {name: flat[name] for name in ("real", "imag")} if flat.dtype.names else {"real": flat}
        )
        return {name: part.astype(float).tolist() for name, part in parts.items()}

    def _sparse(self, group: Any) -> Any:
        import numpy as np

        parts = {
            name: self._member(group, name, 0) for name in ("jc", "ir", "data") if name in group
        }
        starts = np.array(parts["jc"]["real"], dtype=int)
        shape = (int(group.attrs["MATLAB_sparse"]), len(starts) - 1)
        if not self._has_room(math.prod(shape)):
            return {"oversized": math.prod(shape)}
        dense = {"real": np.zeros(math.prod(shape))}
        if "data" in parts:
            columns = np.repeat(np.arange(shape[1]), np.diff(starts))
            places = np.array(parts["ir"]["real"], dtype=int) + shape[0] * columns
            for name in parts["data"].keys() - {"shape"}:
                dense.setdefault(name, np.zeros(math.prod(shape)))[places] = parts["data"][name]
        return {"shape": shape, **{name: part.tolist() for name, part in dense.items()}}


def matlab(data: bytes) -> Any:
    import h5py

    with h5py.File(io.BytesIO(data), "r") as file:
        return _Matlab(file).value(file)


def _main() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))
    parse = {"spreadsheet": spreadsheet, "matlab": matlab}[sys.argv[1]]
    try:
        answer = {"value": parse(sys.stdin.buffer.read())}
    except Refusal as refusal:
        answer = {"error": str(refusal)}
    except ImportError as error:
        answer = {"error": f"needs the package {error.name}, which is not installed"}
    except Exception as error:
        answer = {"error": f"is damaged or of another kind ({' '.join(str(error).split())[:80]})"}
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    _main()
