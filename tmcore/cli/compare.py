"""`tmcore compare`."""

import argparse

from ..io.designs import read_design
from ..io.disk import read_file, write_file
from ..io.tables.csv_writer import records_csv
from .common import Commands, figure, print_json
from .inputs import print_notes

_COLUMNS = {
    "gain_dbi": ("Gain", "dBi"),
    "sll_db": ("SLL", "dB"),
    "hpbw_deg": ("Beamwidth", "°"),
    "loss_percent": ("Loss", "%"),
    "worst_db": ("Worst h", "dB"),
    "switches": ("Switches", ""),
}


def register(commands: Commands) -> None:
    parser = commands.add_parser("compare", help="set several designs' figures side by side")
    parser.add_argument("files", nargs="+", metavar="FILE", help="the designs")
    parser.add_argument("--sort", choices=_COLUMNS, help="the figure to sort by, lowest first")
    parser.add_argument("--json", action="store_true", help="print JSON")
    parser.add_argument("-o", "--output", metavar="FILE", help="also write the table as CSV")
    parser.set_defaults(run=_run)


def _run(options: argparse.Namespace) -> None:
    imported = {path: read_design(read_file(path), path) for path in options.files}
    from ..analysis.comparison import compare

    print_notes(f"{path}: {note}" for path, each in imported.items() for note in each.notes)
    rows = compare({path: each.design for path, each in imported.items()})
    if options.sort:
        rows.sort(key=lambda row: (row[options.sort] is None, row[options.sort]))
    if options.output:
        write_file(options.output, records_csv(rows).encode("utf-8-sig"))
    if options.json:
        print_json(rows)
        return
    width = max(len(row["name"]) for row in rows)
    print(" " * width + "".join(f"{title:>11}" for title, _ in _COLUMNS.values()) + "  Goals met")
    for row in rows:
        cells = (figure(row[key], unit, 2 if unit else 0) for key, (_, unit) in _COLUMNS.items())
        goals = f"{row['goals_met']} of {row['goals']}" if row["goals"] else "-"
        print(f"{row['name']:<{width}}" + "".join(f"{cell:>11}" for cell in (*cells, goals)))
