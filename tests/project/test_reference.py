"""What `help()`, `--help` and the version tell a user."""

import argparse
import doctest
import inspect
import re
from pathlib import Path

import pytest
import yaml
from numpydoc.docscrape import NumpyDocString
from numpydoc.validate import validate

import tmcore as tm
from tmcore.cli import main as command
from tmlab import serve

ROOT = Path(__file__).parents[2]
MAKERS = [
    "Design.with_pulses",
    "Design.with_goals",
    "LinearArray.uniform",
    "PlanarArray.lattice",
    "PlanarArray.rings",
    "BeamGoal.cosecant_squared",
    "SimulatedReceiver.as_built",
]
NAMES = [*tm.__all__, *MAKERS]
CLOSED_FORMS = ["taper", "apply_taper", "steer", "ssb", "apply_code"]
OTHERS = ["track_nulls", "adapt_nulls", "receive"]
METHODS = [*CLOSED_FORMS, *OTHERS, *(name for name in tm.__all__ if name.startswith("optimize"))]
# No extended summary, See Also or example; the summary beside the quotes; a name on a return value.
OPTIONAL = {"ES01", "SA01", "EX01", "GL01", "RT02"}


def public(name):
    owner, _, member = name.partition(".")
    return getattr(getattr(tm, owner), member) if member else getattr(tm, owner)


def sections(name):
    return NumpyDocString(inspect.getdoc(public(name)))


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_has_a_numpy_docstring_with_its_defaults_and_units(name):
    errors = dict(validate(f"tmcore.{name}")["errors"])
    assert {code: text for code, text in errors.items() if code not in OPTIONAL} == {}
    assert name.endswith("Error") or "_array_like" not in str(inspect.signature(public(name)))
    for entry in sections(name)["Parameters"]:
        if entry.name.startswith("*"):
            continue
        default = inspect.signature(public(name)).parameters[entry.name].default
        if default is None or default is ...:
            assert entry.type.endswith(", optional"), entry
        elif isinstance(default, int | float | str) and entry.name != "max_rise":
            assert entry.type.endswith(f", default {default!r}".replace("'", '"')), entry
        elif default is not inspect.Parameter.empty:
            assert ", default " in entry.type, entry
        unit = {"deg": "degrees", "db": "dB", "dbi": "dBi", "hz": "Hz", "percent": "percent"}.get(
            entry.name.rpartition("_")[2]
        )
        assert unit is None or unit in " ".join(entry.desc), entry


@pytest.mark.parametrize("name", METHODS)
def test_a_method_has_its_formula_its_paper_and_an_example(name):
    parts = sections(name)
    assert ".. math::" in parts["Notes"]
    assert parts["Examples"]
    assert parts["Raises"]
    (title,) = re.findall('"(.*)"', " ".join(parts["References"]))
    assert title in (ROOT / "docs" / "bibliography.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in NAMES if ">>>" in public(name).__doc__])
def test_an_example_prints_what_it_says(name):
    example = doctest.DocTestParser().get_doctest(public(name).__doc__, {}, name, None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


@pytest.mark.parametrize("solver", [tm.MultiStart, tm.PSO, tm.DE])
def test_a_solver_lists_its_settings(solver):
    entries = sections(solver.__name__)["Attributes"]
    listed = {name: entry.type for entry in entries for name in entry.name.split(", ")}
    assert listed.keys() == solver().settings.keys()
    for name, value in solver().settings.items():
        assert str(value or "optional").removesuffix(".0") in listed[name]


def without_help(parser):
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            yield from (flag for each in action.choices.values() for flag in without_help(each))
        elif not action.help:
            yield f"{parser.prog} {action.dest}"
    parser.format_help()


def test_every_flag_has_help():
    assert [*without_help(command._parser()), *without_help(serve._parser())] == []


def test_the_version_is_the_same_everywhere(capsys):
    for run in (command.main, serve.panel_arguments):
        with pytest.raises(SystemExit):
            run(["--version"])
        assert capsys.readouterr().out.split()[1] == tm.__version__
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == tm.__version__
    notes = (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8")
    assert tm.__version__.startswith(re.findall("^## (.*)", notes, re.M)[0] + ".")
    for kind in ("report", "c", "verilog", "script"):
        assert f"TMA Lab {tm.__version__}".encode() in tm.export_bytes(tm.preset("steer-20"), kind)
