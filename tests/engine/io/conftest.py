"""Fixtures that the tests of files share."""

import io
import os
import shutil
from pathlib import Path

import openpyxl
import pytest
import scipy.io

import tmcore as tm


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[3] / "assets" / "samples"


@pytest.fixture(scope="session")
def version_1():
    """A saved design that uses every part of the format."""
    return Path(__file__).with_name("version-1.json")


@pytest.fixture(scope="session")
def full_design(version_1):
    return tm.load(version_1)


@pytest.fixture(scope="session")
def workbook():
    """Makes the bytes of an .xlsx file from rows by sheet name."""

    def make(**sheets):
        book, file = openpyxl.Workbook(), io.BytesIO()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(file)
        return file.getvalue()

    return make


@pytest.fixture(scope="session")
def mat_file():
    """Makes the bytes of a .mat file from variables."""

    def make(variables, **options):
        file = io.BytesIO()
        scipy.io.savemat(file, variables, **options)
        return file.getvalue()

    return make


@pytest.fixture(scope="session")
def program():
    """Finds a program. Without it a test is skipped, except in CI."""

    def find(name):
        path = shutil.which(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return find
