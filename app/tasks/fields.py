"""Kinds of parameter that several tasks have."""

from collections.abc import Iterable

import param

GIGA, MEGA, KILO = 1e9, 1e6, 1e3


def titled(names: Iterable[str]) -> dict[str, str]:
    return {name.capitalize(): name for name in names}


def unless_stated(label: str, choices: Iterable[str], doc: str) -> param.Selector:
    """What a user answers where a file does not say."""
    objects = {"As stated": "", **{name: name for name in choices}}
    return param.Selector(objects=objects, label=label, doc=doc)


def decibels(default: float | None, label: str, doc: str) -> param.Number:
    """A level. One whose default is None may be left empty."""
    return param.Number(default, bounds=(-300, 300), label=label, doc=doc)


def weight(label: str, doc: str) -> param.Number:
    return param.Number(1.0, bounds=(0, 1e6), step=0.5, label=label, doc=doc)


def miss_weight(label: str, limit: str) -> param.Number:
    return weight(label, f"How much {limit} counts when not every limit can be met.")


def frequency(label: str, doc: str) -> param.Number:
    return param.Number(None, bounds=(1e-9, 1e6), step=0.1, label=label, doc=doc)


def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


def seed_field(doc: str) -> param.Integer:
    return param.Integer(0, bounds=(0, 10**9), label="Seed", doc=doc)


def nbar_field(default: int) -> param.Integer:
    doc = "One more than the number of nearly equal sidelobes."
    return param.Integer(default, bounds=(1, 100), label="n̄", doc=doc)


def switch_limit() -> param.Integer:
    doc = "The most elements that may be switched, not always on or off; empty for no limit."
    return param.Integer(None, bounds=(0, 4096), label="Most switches", doc=doc)
