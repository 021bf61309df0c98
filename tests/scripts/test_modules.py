import subprocess
from pathlib import Path

import pytest

from tmlab.lessons.variants import variant_index
from tmlab.widgets import scripts


def test_the_unit_tests_pass(node):
    tests = Path(__file__).with_name("modules.test.js")
    done = subprocess.run([node, "--test", tests], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout


def test_the_browser_and_the_marking_draw_the_same_variant(ask):
    script = """
    import { cleanName, variantIndex } from "app/course/student.js"
    const answer = (typed) => [cleanName(typed), variantIndex(cleanName(typed), "a-lesson", 7)]"""
    names = [
        "Zoe\u0308  K",
        " zoë k",
        "İ\u00a0ΣΑΣ\u200b",
        "学生\t１２",
        *map(str, range(2000, 2350)),
    ]
    cleaned, drawn = zip(*ask(script, names), strict=True)
    assert list(drawn) == [variant_index(name, "a-lesson", 7) for name in cleaned]
    assert drawn[0] == drawn[1]
    assert min(drawn.count(index) for index in range(7)) > 30


@pytest.mark.parametrize(
    ("source", "cause"),
    [("export default 1", "cannot be linked"), ('import { b } from "./b.js"', "import each other")],
)
def test_a_module_that_cannot_be_linked_is_named(tmp_path, monkeypatch, source, cause):
    (tmp_path / "a.js").write_text(source)
    (tmp_path / "b.js").write_text('import { a } from "./a.js"\nexport const b = 1')
    monkeypatch.setattr(scripts, "_ROOT", tmp_path.resolve())
    with pytest.raises(ValueError, match=cause):
        scripts.linked_script("a.js")
