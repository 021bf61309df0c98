"""The page's modules, run by Node.js with no browser."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

APP = (Path(__file__).parents[2] / "app").as_uri()
RUNNER = """
import { readFileSync } from "node:fs"
const answers = JSON.parse(readFileSync(0, "utf8")).map((given) => answer(given))
const listed = (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)
process.stdout.write(JSON.stringify(answers, listed))
"""


@pytest.fixture
def node():
    if not (program := shutil.which("node")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Node.js is not installed")
    return program


@pytest.fixture
def ask(node):
    """Runs `const answer = (given) => ...` on each case. Its imports begin with "app/"."""

    def run(script, cases):
        source = script.replace('"app/', f'"{APP}/') + RUNNER
        given = json.dumps(cases, default=lambda value: np.asarray(value).tolist())
        command = [node, "--input-type=module", "--eval", source]
        done = subprocess.run(command, input=given, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run
