"""How `make docs` builds the manual. The pages stay plain Markdown, and the rest derives."""

import inspect
import re
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

import tmcore

project, author, release = "TMA Lab", "The TMA Lab contributors", tmcore.__version__
extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 4
default_role = "py:obj"
highlight_language = "none"
autodoc_typehints = "none"
autodoc_member_order = "bysource"
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = f"{project} {release}"
html_logo = "../assets/logo.svg"
html_show_copyright = html_copy_source = False
# Browsers draw MathML themselves, so the formulas need no script and no connection.
html_math_renderer = "mathml"
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = {name: f"~tmcore.{name}" for name in dir(tmcore) if name[0].isupper()}
# These would link to Python's and NumPy's manuals, which an offline build cannot see.
numpydoc_xref_aliases |= {name: name for name in ("bool", "iterable", "sequence", "array_like")}

# The methods and properties that are meant for users. The rest serve the engine.
_MEMBERS = (
    *("uniform", "lattice", "rings", "cosecant_squared", "from_dict"),
    *("replace", "with_pulses", "with_goals", "with_weights", "as_built"),
    *("elements", "weights", "aperture", "on_time", "beam_on", "loss_percent"),
    *("met", "outcome", "margin", "summary", "to_dict"),
)


def _api_rows() -> list[tuple[str, list[str]]]:
    """Each purpose and its names, from the table of public names."""
    listing = Path(__file__).with_name("api.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([\w ]+) \| (`.*) \|$", listing.split("## Every public name")[1], re.M)
    return [(purpose, re.findall(r"`(\w+)`", names)) for purpose, names in rows]


def _entry(name: str) -> str:
    value = getattr(tmcore, name)
    if not inspect.isclass(value):
        return f".. autofunction:: {name}\n"
    members = [
        member for member in _MEMBERS if hasattr(value, member) and _is_described(value, member)
    ]
    return f".. autoclass:: {name}\n" + (f"   :members: {', '.join(members)}\n" if members else "")


def _is_described(owner: type, name: str) -> bool:
    """A class's arguments are described with the class, and not again as attributes."""
    member = inspect.getattr_static(owner, name)
    is_code = inspect.isroutine(member) or isinstance(member, property)
    return is_code and bool(member.__doc__)


def _complete(app: Any, page: str, source: list[str]) -> None:
    if page == "index":
        for part in f"{source[0]}[](reference.md)".split("\n## ")[1:]:
            pages = "\n".join(re.findall(r"\]\(([\w/-]+)\.md\)", part))
            caption = part.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"
    elif page == "api":
        head, title, table = source[0].partition("## Every public name")
        for name in (name for _, names in _api_rows() for name in names):
            table = table.replace(f"`{name}`", f"{{py:obj}}`~tmcore.{name}`")
        source[0] = head + title + table
    elif page == "reference":
        for purpose, names in _api_rows():
            source[0] += f"\n{purpose}\n{'-' * len(purpose)}\n\n" + "\n".join(map(_entry, names))


def _write_formula(translator: Any, node: Any) -> None:
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    formula = convert(node.astext(), display=display)
    wrapped = f'<div class="math-wrapper">{formula}</div>'
    translator.body.append(wrapped if display == "block" else formula)
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.connect("source-read", _complete)
    app.add_html_math_renderer("mathml", (_write_formula, None), (_write_formula, None))
