"""Parameters, and the formulas that may stand for any number. They are arithmetic, never code."""

import ast
import difflib
import keyword
import math
import operator
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any, Self

from hydromesh.errors import InputError
from hydromesh.units import LARGEST, parse_quantity

LONGEST_FORMULA = 500  # characters
DEEPEST_FORMULA = 40  # operations within each other, or parameters that lean on each other
GREATEST_EXPONENT = 64
MOST_PARAMETERS = 1000

_FUNCTIONS: dict[str, Callable[..., float]] = {"sqrt": math.sqrt, "min": min, "max": max}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.UAdd: operator.pos,
    ast.USub: operator.neg,
}
# The unit that a parameter is written with tells its kind. The first that fits counts.
_KINDS = {
    **{"ratio": "", "length": "m", "mass": "t", "angle": "°", "area": "m²", "volume": "m³"},
    **{"mass_per_area": "t/m²", "pressure": "Pa", "density": "kg/m³", "speed": "m/s"},
    **{"moment": "kN·m", "lever_area": "m·rad", "years": ""},
}
_GRAMMAR = "A formula holds numbers, parameters, + - * / ^, brackets, pi, sqrt, min and max."


class ParameterFault(InputError):
    """A fault in one parameter's own line."""

    def __init__(self, name: str, message: str) -> None:
        super().__init__(message)
        self.name = name


class Parameters:
    """The values of `[parameters]`, each in the default unit of its kind."""

    def __init__(self, written: Mapping[str, Any], given: Mapping[str, Any] | None = None) -> None:
        """`given` replaces some of those that are written."""
        self._written = dict(written)
        for name, value in (given or {}).items():
            try:
                self._written[name] = in_kind(name, value, written[name])
            except InputError as error:
                raise ParameterFault(name, str(error)) from None
        self._known: dict[tuple[str, bool], float] = {}

    def values(self) -> dict[str, float]:
        """Raises ParameterFault for the first that has no value."""
        for name in self._written:
            is_name = isinstance(name, str) and re.fullmatch(r"(?!\d)\w+", name)
            if not is_name or keyword.iskeyword(name) or name in ("pi", *_FUNCTIONS):
                advice = "Use letters, digits and _, and no word that a formula knows."
                raise ParameterFault(str(name), f"this cannot name a parameter. {advice}")
        return {name: self._value(name, False, ()) for name in self._written}

    def evaluate(self, text: str, is_pressure: bool = False, within: tuple[str, ...] = ()) -> float:
        """`is_pressure` tells a load in kg/m² from a mass per area, which is written alike."""
        body = text.strip().removeprefix("=").strip().translate({0x2212: "-", 0xD7: "*"})
        if len(body) > LONGEST_FORMULA:
            raise InputError(
                f"the formula is over {LONGEST_FORMULA} characters long. Split it into parameters."
            )
        try:
            if not re.fullmatch(r"[\w\s.,+\-*/^()]+", body):
                raise SyntaxError
            tree = ast.parse(" ".join(body.replace("^", "**").split()), mode="eval").body
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            raise InputError(f"{body[:60]!r} is not a formula. {_GRAMMAR}") from None
        try:
            return self._node(tree, is_pressure, within, 0)
        except ZeroDivisionError:
            cause = "divides by zero"
        except (OverflowError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            cause = "has no value that can be used: a root of less than zero, or too large a number"
        raise InputError(f"the formula {body[:60]!r} {cause}. Check its parameters.")

    def _node(
        self, node: ast.expr, is_pressure: bool, within: tuple[str, ...], depth: int
    ) -> float:
        if depth > DEEPEST_FORMULA:
            raise InputError("the formula is nested too deeply. Split it into parameters.")

        def inner(*nodes: ast.expr) -> list[float]:
            return [self._node(it, is_pressure, within, depth + 1) for it in nodes]

        match node:
            case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
                value = float(number)
            case ast.Name(id=name):
                value = math.pi if name == "pi" else self._value(name, is_pressure, within)
            case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
                value = _OPERATORS[type(op)](*inner(operand))
            case ast.BinOp(op=op, left=left, right=right) if type(op) in _OPERATORS:
                first, second = inner(left, right)
                if isinstance(op, ast.Pow) and abs(second) > GREATEST_EXPONENT:
                    raise InputError(f"an exponent in the formula is over {GREATEST_EXPONENT}.")
                value = _OPERATORS[type(op)](first, second)
            case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in _FUNCTIONS:
                if not args or (len(args) == 1) != (name == "sqrt"):
                    raise InputError("in a formula, sqrt takes one value, and min and max several.")
                value = _FUNCTIONS[name](*inner(*args))
            case _:
                raise InputError(f"{ast.unparse(node)[:60]!r} is not a formula. {_GRAMMAR}")
        if not abs(value) <= LARGEST**2:
            raise OverflowError
        return value

    def _value(self, name: str, is_pressure: bool, within: tuple[str, ...]) -> float:
        if name not in self._written:
            raise InputError(
                f"the formula names {name!r}. {unknown_parameter(name, self._written)}"
            )
        if name in within:
            circle = " → ".join([*within[within.index(name) :], name])
            raise ParameterFault(
                name, f"these parameters form a circle: {circle}. Give one a value."
            )
        if len(within) > DEEPEST_FORMULA // 2:
            raise ParameterFault(name, "too many parameters lean on each other. Join some.")
        if (name, is_pressure) not in self._known:
            written = self._written[name]
            try:
                self._known[name, is_pressure] = (
                    self.evaluate(written, is_pressure, (*within, name))
                    if is_formula(written)
                    else any_quantity(written, is_pressure)
                )
            except ParameterFault:
                raise
            except RecursionError:
                raise ParameterFault(name, "the formulas are nested too deeply.") from None
            except InputError as error:
                raise ParameterFault(name, str(error)) from None
        return self._known[name, is_pressure]


class Formula(str):
    """Text that starts with "=". A key that takes text keeps it so; any other gets its value."""

    parameters: Parameters

    def __new__(cls, text: str, parameters: Parameters) -> Self:
        self = super().__new__(cls, text)
        self.parameters = parameters
        return self


def is_formula(value: object) -> bool:
    return isinstance(value, str) and value.lstrip().startswith("=")


def with_formulas(data: Any, parameters: Parameters) -> Any:
    """The same data, with each formula able to give its value."""
    if isinstance(data, Mapping):
        return {key: with_formulas(value, parameters) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [with_formulas(item, parameters) for item in data]
    return Formula(data, parameters) if is_formula(data) else data


def resolved(value: Any, kind: str = "") -> Any:
    """The value of a formula, and anything else as it is."""
    if isinstance(value, Formula):
        return value.parameters.evaluate(value, kind == "pressure")
    return value


def any_quantity(value: object, is_pressure: bool = False) -> float:
    """A number, or text with a unit of any kind, in the default unit of that kind."""
    for kind in ("pressure", *_KINDS) if is_pressure else _KINDS:
        try:
            return parse_quantity(value, kind)
        except InputError:
            continue
    raise InputError(
        f"{str(value)[:60]!r} is no quantity. Write a number, one with a unit such as "
        '"600 mm", or a formula that starts with "=".'
    )


def in_kind(name: str, given: Any, written: Any) -> Any:
    """A value that is set or varied, as one of the kind that the parameter is written in.

    Its bare figure goes into formulas, so 4 mm of plating must not stand for 32 kg/m².
    """
    unit = units_of({name: written}).get(name)
    if not unit or is_formula(given):
        return given
    number, own = any_quantity(given), units_of({name: given})[name]
    is_bare = not own and not str(given).rstrip().endswith("%")
    if unit == "t/m²" and (is_bare or own == "Pa"):
        # With its unit it serves as a load and as a mass alike.
        return f"{number / (1 if is_bare else parse_quantity('1 t/m2', 'pressure'))!r} t/m2"
    if is_bare or own == unit:
        return given
    if (unit, own) == ("Pa", "t/m²"):
        return f"{any_quantity(given, is_pressure=True)!r} Pa"
    raise InputError(
        f"{str(given)[:60]!r} is another kind of quantity than {name!r}, which is held in {unit}. "
        "Give it in such a unit."
    )


def units_of(written: Mapping[str, Any]) -> dict[str, str]:
    """The default unit of each parameter whose text tells its kind."""
    found: dict[str, str] = {}
    for name, value in written.items():
        for kind, unit in _KINDS.items():
            with suppress(InputError):
                parse_quantity(value, kind)
                found.setdefault(name, unit)
    return found


def unknown_parameter(name: str, known: Mapping[str, Any]) -> str:
    if not known:
        return "The design has no [parameters]; add it there."
    (nearest,) = difflib.get_close_matches(str(name)[:200], [*map(str, known)], 1, 0)
    return f"There is no such parameter; the nearest is {nearest!r}."
