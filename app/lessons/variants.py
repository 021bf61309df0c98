"""A lesson's numbers that vary from student to student, and the sums that it does with them."""

import ast
import math
import operator
import re
import unicodedata
from collections.abc import Callable
from itertools import product
from typing import Any

from tmcore import InputError, checks

Numbers = dict[str, float]
MOST_VARIANTS = 64
_SUM = re.compile(r"<<(.+?)>>")
_OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}


def _rounded(value: float, digits: float = 0) -> float:
    return round(value, int(digits))


# Angles are in degrees, as everywhere in a lesson.
_FUNCTIONS: dict[str, Callable[..., float]] = {
    "sin": lambda angle: math.sin(math.radians(angle)),
    "cos": lambda angle: math.cos(math.radians(angle)),
    "asin": lambda sine: math.degrees(math.asin(sine)),
    "sqrt": math.sqrt,
    "log10": math.log10,
    "abs": abs,
    "round": _rounded,
}


def variants_of(vary: Any) -> list[Numbers]:
    """Every combination of the values in a lesson's `vary` table."""
    if not isinstance(vary, dict) or not all(isinstance(each, list) for each in vary.values()):
        raise InputError("vary must be a table with a list of numbers for each name")
    lists = [checks.numbers(f"a value of {name}", each).tolist() for name, each in vary.items()]
    checks.integer("the number of variants", math.prod(map(len, lists)), 1, MOST_VARIANTS)
    return [dict(zip(vary, values, strict=True)) for values in product(*lists)]


def _value(node: ast.expr, numbers: Numbers) -> float:
    match node:
        case ast.Constant(value=int() | float() as value):
            return float(value)
        case ast.Name(id=name):
            known = {"pi": math.pi, **numbers}
            return known[checks.choice("a name in a sum", name, known)]
        case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(operand, numbers))
        case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _OPERATORS:
            return _OPERATORS[type(sign)](_value(left, numbers), _value(right, numbers))
        case ast.Call(func=ast.Name(id=name), args=given, keywords=[]):
            function = _FUNCTIONS[checks.choice("a function in a sum", name, _FUNCTIONS)]
            return function(*(_value(each, numbers) for each in given))
    raise InputError("it may hold only numbers, names, + - * / % ** and functions")


def _worked_out(text: str, numbers: Numbers) -> float | int:
    try:
        value = _value(ast.parse(text.strip(), mode="eval").body, numbers)
        return checks.whole(round(checks.number("its value", value), 12))
    except (SyntaxError, ArithmeticError, ValueError, TypeError, RecursionError) as error:
        cause = "it is not a whole sum" if isinstance(error, SyntaxError) else error
        raise InputError(f"<<{text[:60]}>> cannot be worked out: {cause}") from None


def filled_in(data: Any, numbers: Numbers) -> Any:
    """With each <<sum>> worked out. A text that is one sum and no more becomes a number."""
    if isinstance(data, dict):
        return {key: filled_in(value, numbers) for key, value in data.items()}
    if isinstance(data, list):
        return [filled_in(value, numbers) for value in data]
    if not isinstance(data, str):
        return data
    if (found := _SUM.match(data)) and found.end() == len(data):
        return _worked_out(found[1], numbers)
    return _SUM.sub(lambda each: f"{_worked_out(each[1], numbers):z.6g}", data)


def student_key(name: str) -> str:
    """What is the same however a student spaces or capitalises their name."""
    return " ".join(unicodedata.normalize("NFKC", name).lower().split())


def variant_index(student: str, lesson: str, count: int) -> int:
    """By FNV-1a, which `student.js` repeats, since a page from disk may have no better hash."""
    state = 0x811C9DC5
    for byte in f"{student_key(student)}/{lesson}".encode(errors="replace"):
        state = (state ^ byte) * 0x01000193 % 2**32
    # Its high bits are the well mixed ones.
    return (state >> 12) % count
