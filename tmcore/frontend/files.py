"""Readers' options, documents and colours."""

from ..errors import OtherKind, Question
from ..io.antennas.reader import ImportedAntennas
from ..io.antennas.touchstone import is_touchstone
from ..io.designs import Imported
from ..io.disk import check_size, check_writable, read_file, write_file
from ..io.documents.antennas_part import antennas_data
from ..io.documents.design_file import design_from_dict, design_to_dict, parse_json
from ..io.documents.goals_file import beams_to_json, read_beams
from ..io.elements.cuts import ANGLE_CONVENTIONS
from ..io.elements.reader import ImportedElement, element_cuts, element_for, read_measured
from ..io.export.colours import harmonic_colour
from ..io.export.export_options import DRIVES, VIEWS
from ..io.export.kinds import EXPORTS
from ..io.tables.csv_writer import records_csv
from ..io.tables.decoding import decode
from ..io.tables.import_options import (
    DECIMAL_MARKS,
    FACINGS,
    LEVEL_SCALES,
    MATRIX_ROWS,
    UNIT_CHOICES,
)
from ..io.tables.units import PHASE_UNITS, naturally
from ..io.timing.code_matrix import read_code
from ..io.timing.writer import timing_columns

__all__ = [
    "ANGLE_CONVENTIONS",
    "DECIMAL_MARKS",
    "DRIVES",
    "EXPORTS",
    "FACINGS",
    "LEVEL_SCALES",
    "MATRIX_ROWS",
    "PHASE_UNITS",
    "UNIT_CHOICES",
    "VIEWS",
    "Imported",
    "ImportedAntennas",
    "ImportedElement",
    "OtherKind",
    "Question",
    "antennas_data",
    "beams_to_json",
    "check_size",
    "check_writable",
    "decode",
    "design_from_dict",
    "design_to_dict",
    "element_cuts",
    "element_for",
    "harmonic_colour",
    "is_touchstone",
    "naturally",
    "parse_json",
    "read_beams",
    "read_code",
    "read_file",
    "read_measured",
    "records_csv",
    "timing_columns",
    "write_file",
]
