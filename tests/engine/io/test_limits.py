"""Each limit is refused with its value, early, and in little memory."""

import io
import json
import struct
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest

import tmcore as tm
from tmcore.io.designs import read_design
from tmcore.io.elements.reader import read_element

LITTLE_MEMORY = 64e6


def design_file(positions):
    return json.dumps({"format": "tmlab-design", "version": 1, "array": {"positions": positions}})


def assert_refused(data, message, read=read_design):
    tracemalloc.start()
    try:
        with pytest.raises(tm.InputError, match=message):
            read(data)
        assert tracemalloc.get_traced_memory()[1] < LITTLE_MEMORY
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "duration\n" + "1\n" * 9_000_000, "row 4098.*limit of 4,096"),
        (lambda: "element,duration\n1000000000,1", "limit of 4,096"),
        (lambda: "element,duration\n" + "1,0\n" * 4_000_000, "row 66.*limit of 64"),
        (lambda: "position\n0\n1e9", "limit of 2,048"),
        (lambda: "duration\n" + " " * 20_000_000, "limit of 20 MB"),
        (lambda: "duration\n" + "1," * 9_000_000, "longer than the limit"),
        (lambda: ",\n" * 2_000_000 + "duration", "more lines than the limit"),
        (lambda: design_file(list(range(4097))), "limit of 4,096"),
        (lambda: design_file([]).replace("[]", "[" + "0," * 9_000_000 + "0]"), "limit of 4,096"),
        (lambda: design_file([0])[:-1] + ', "useful_harmonics": [1001]}', "limit of 1,000"),
    ],
)
def test_text_beyond_a_limit(make, message):
    assert_refused(make().encode(), message)


def test_the_most_elements_are_accepted():
    assert read_design(b"duration\n" + b"0.5\n" * 4096).design.elements == 4096


def test_an_element_pattern_of_too_many_points():
    assert_refused(b"angle,dB\n" + b"0,0\n" * 4_000_000, "limit of 20,000", read_element)


def test_a_workbook_that_unpacks_beyond_the_limit():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("[Content_Types].xml", bytes(80_000_000))
    assert_refused(file.getvalue(), "unpacked.*limit of 20 MB")
    understated = file.getvalue().replace(struct.pack("<I", 80_000_000), struct.pack("<I", 100))
    assert_refused(understated, "damaged")


def test_a_mat_file_beyond_a_limit(mat_file):
    packed = zlib.compress(bytes(80_000_000), 1)
    assert_refused(mat_file({}) + struct.pack("<II", 15, len(packed)) + packed, "limit of 20 MB")
    long = mat_file({"tau": np.ones(15_000_000, np.uint8)}, do_compression=True)
    assert_refused(long, "limit of 4,096")


def test_a_refusal_loads_no_slow_library(tmp_path):
    path = tmp_path / "long.csv"
    path.write_text("duration\n" + "1\n" * 5000)
    code = (
        "import sys; from tmcore.cli.main import main; status = main(sys.argv[1:]); "
        "print(status, *{'numba', 'scipy', 'matplotlib', 'openpyxl'} & set(sys.modules))"
    )
    arguments = ["export", path, "-o", tmp_path / "a.png"]
    run = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert run.stdout.split() == ["2"]
    assert "limit of 4,096" in run.stderr
