"""The files around the code: packaging, the docs' examples, and the public API."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import pytest
import yaml

import tmcore as tm
from tmcore.cli.main import main

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def test_the_conda_environment_agrees_with_pyproject():
    *listed, _, local = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    # Conda-forge lacks SigMF, so pip brings it with the project.
    on_conda = [each for each in PROJECT["dependencies"] if not each.startswith("sigmf")]
    assert listed == [f"python{PROJECT['requires-python']}", *on_conda]
    assert local == {"pip": ["."]}


def test_a_wheel_holds_every_source_file_lesson_and_style(tmp_path):
    source = tmp_path / "source"
    for folder in ("app", "assets", "docs", "tmcore"):
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", "pictures")
        )
    expected = {
        re.sub("^(app/|(?=assets|docs))", "tmlab/", path.relative_to(source).as_posix())
        for path in source.rglob("*")
        if path.is_file() and path.suffix != ".rst"
    }
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    script = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", script], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert expected - set(wheel.namelist()) == set()


def test_where_no_folder_can_hold_a_cache_a_seed_still_gives_the_same_design():
    script = (
        "import numba.core.caching as c; c.CacheImpl._locator_classes = [];"
        "import tmcore as tm; print(tm.preset('joint-16').pulses.start.tolist())"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == (f"{tm.preset('joint-16').pulses.start.tolist()}\n", "")


def test_a_change_in_any_kernels_source_renews_the_cache(tmp_path):
    shutil.copytree(
        ROOT / "tmcore", tmp_path / "tmcore", ignore=shutil.ignore_patterns("__pycache__")
    )
    kernels = tmp_path / "tmcore" / "kernels"
    head = "from .jit import inner, kernel\n"
    (kernels / "caller.py").write_text(
        head + "from .called import one\n@kernel\ndef f(): return one()"
    )

    def result(value):
        (kernels / "called.py").write_text(head + f"@inner\ndef one(): return {value}")
        command = [sys.executable, "-B", "-c", "from tmcore.kernels.caller import f; print(f())"]
        # Not by the current folder, which is off the path once a test has started a worker.
        environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
        return subprocess.run(
            command, env=environment, capture_output=True, text=True, cwd=tmp_path
        ).stdout

    assert (result(1), result(2)) == ("1\n", "2\n")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_a_pages_python_examples_print_what_they_say(page, tmp_path, monkeypatch, capsys):
    """A comment after `print(...)` is the line that it prints."""
    monkeypatch.chdir(tmp_path)
    code = "\n".join(blocks(page, "python"))
    exec(compile(code, page.name, "exec"), {})
    printed = capsys.readouterr().out.splitlines()
    assert [
        line for line in re.findall(r"^print\(.*\)  # (.*)$", code, re.M) if line not in printed
    ] == []


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md"])
def test_a_pages_commands_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    lines = re.findall(r"^tmcore (.*?)(?: +#.*)?$", "\n".join(blocks(ROOT / page, "sh")), re.M)
    assert lines
    assert [main(line.split()) for line in lines] == [0] * len(lines)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[^):]*\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_public_api_is_what_the_manual_lists():
    listing = (
        (ROOT / "docs" / "api.md").read_text(encoding="utf-8").split("## Every public name")[1]
    )
    assert set(re.findall(r"`(\w+)`", "\n".join(re.findall(r"^\|.*", listing, re.M)))) == set(
        tm.__all__
    )


def test_mypy_sees_the_model(tmp_path):
    from mypy import api

    lines = [
        "import tmcore as tm",
        "design = tm.preset('chebyshev-16')",
        "print(design.array.lead(0.5j), design.pulses.duration.sum(), design.goals.beams[0].shape)",
        "print(design.no_such_thing)",
        "print(design.array.lead('broadside'))",
        "print(design.goals.beams[0].sll_db + 1)",
        "print(design.scenario.signal.no_such_thing)",
    ]
    options = ["--cache-dir", str(tmp_path), "--follow-imports", "silent", "--config-file", ""]
    (script := tmp_path / "script.py").write_text("\n".join(lines))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MYPYPATH", str(ROOT))
        report = api.run([*options, str(script)])[0]
    assert set(re.findall(r"script.py:(\d+): error", report)) == {"4", "5", "6", "7"}


def test_the_first_page_is_made_without_waiting_for_a_kernel():
    script = (
        "from tmlab.jobs.warm import AWAITING_DRAWING; AWAITING_DRAWING.set(); import tmlab.main;"
        "from tmcore.kernels.fourier import coefficients; print(len(coefficients.overloads))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "0\n", done.stderr
