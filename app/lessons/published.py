"""Lessons as plain data, for the browser. Text stays text, and a formula becomes MathML."""

import html
import re
from dataclasses import asdict
from typing import Any
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from ..state.display import CARDS
from ..views.readouts.readouts import READOUTS
from .challenge import Check
from .reading import Ask, Lesson, Prediction, Step

_FORMULA = re.compile(r"(\$\$.+?\$\$|\$[^$]+\$|\\\[.+?\\\]|\\\(.+?\\\))", re.DOTALL)
_MISREAD = re.compile(r"[\x08\t\f\r](?=[a-z])")
# Only what lays a formula out: no links, styles or scripts.
_ATTRIBUTES = {"display", "mathvariant", "stretchy", "width", "accent", "linethickness", "form"}


def _node(element: Element) -> list[Any]:
    attributes = {name: value for name, value in element.items() if name in _ATTRIBUTES}
    text = [html.unescape(element.text)] if element.text else []
    if element.tag == "mi" and len("".join(text)) > 1:
        attributes |= {"mathvariant": "normal", "class": "function"}
    # A bar or a bracket that grows needs a font that few machines have.
    if element.tag == "mo" and text in (["|"], ["("], [")"]):
        attributes |= {"stretchy": "false", "lspace": "0", "rspace": "0"}
    return [element.tag, attributes, [*text, *map(_node, element)]]


def _formula(source: str) -> Any:
    is_block = source.startswith(("$$", "\\["))
    latex = source.strip("$") if source.startswith("$") else source[2:-2]
    # In TOML's double quotes, the \t of \tau and the like have become control characters.
    latex = _MISREAD.sub(lambda found: "\\" + "btfr"["\b\t\f\r".index(found[0])], latex)
    try:
        return _node(convert_to_element(latex, display="block" if is_block else "inline"))
    except Exception:
        # The converter has many errors of its own, and no common one. The author sees the source.
        return source


def prose(text: str) -> list[list[Any]]:
    """Paragraphs, each of texts and formulas."""
    return [
        [_formula(piece) if n % 2 else piece for n, piece in enumerate(_FORMULA.split(paragraph))]
        for paragraph in text.split("\n\n")
    ]


def published_check(check: Check) -> dict[str, Any]:
    limits = {
        name: None if getattr(check, name) == getattr(Check, name) else getattr(check, name)
        for name in ("least", "most")
    }
    shown = {"text": prose(check.text), "unit": check.unit, "digits": check.digits}
    return asdict(check) | limits | shown


def _scene(step: Step, placed: list[str]) -> dict[str, Any]:
    shown = step.shown
    own = placed if step.show else [card for card in CARDS if shown is None or card in shown]
    return {"text": prose(step.text), "watch": step.watch, "show": shown, "placed": own}


def _prediction(prediction: Prediction, placed: list[str], is_homework: bool) -> dict[str, Any]:
    return {
        "question": prose(prediction.question),
        "options": [prose(option) for option in prediction.options],
        "right": None if is_homework else prediction.right,
        "outcome": None if is_homework else _scene(prediction.outcome, placed),
    }


def _ask(ask: Ask, is_homework: bool) -> dict[str, Any]:
    is_number = ask.number is not None
    right = [ask.number, ask.tolerance] if is_number and not is_homework else None
    return {
        "question": prose(ask.question),
        "unit": ask.unit,
        "isNumber": is_number,
        "right": right,
    }


def _step(step: Step, placed: list[str], is_homework: bool) -> dict[str, Any]:
    return {
        **_scene(step, placed),
        "id": step.id,
        "checks": [published_check(check) for check in step.checks],
        "hints": [prose(hint) for hint in step.hints],
        "predict": step.predict and _prediction(step.predict, placed, is_homework),
        "ask": step.ask and _ask(step.ask, is_homework),
        "answer": _scene(step.answer, placed) if step.answer and not is_homework else None,
    }


def published(lesson: Lesson, is_homework: bool = False) -> dict[str, Any]:
    """A homework has no answers: none worked, no prediction's outcome, and no number asked for."""
    # Every card that a lesson shows keeps its place through all of its steps.
    scenes = [scene for step in lesson.steps for scene in step.scenes if scene.show]
    shown = {name for scene in scenes for name in scene.shown or ()}
    placed = [card for card in CARDS if card in shown]
    if shown & {"readouts", *READOUTS}:
        placed.append("readouts")
    steps = [_step(step, placed, is_homework) for step in lesson.steps]
    return {"name": lesson.name, "title": lesson.title, "steps": steps}
