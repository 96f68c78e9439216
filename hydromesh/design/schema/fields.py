"""The base of every table, and the kinds of value that keys take."""

import difflib
import math
import re
from collections.abc import Callable, Collection, Mapping
from decimal import Decimal
from numbers import Integral
from typing import Annotated, Any, TypeVar

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetPydanticSchema,
    model_validator,
)
from pydantic_core.core_schema import no_info_plain_validator_function

from hydromesh import input_limits
from hydromesh.design.schema.formulas import Formula, resolved
from hydromesh.errors import InputError
from hydromesh.units import parse_list, parse_quantity

Place = tuple[str | int, ...]  # the keys and indices that lead to a value


class KeyFault(InputError):
    """A fault that a table finds in one of its keys, so that the key's line can be given."""

    def __init__(self, message: str, *place: str | int) -> None:
        super().__init__(message)
        self.place = place


def suggest(word: str, known: Collection[str]) -> str:
    """A sentence that names the nearest of the known words, and the rest if they are few."""
    folded = {name.casefold(): name for name in known}
    near = [folded[name] for name in difflib.get_close_matches(word.casefold()[:200], folded, 3, 0)]
    if not near:
        return "There are none."
    if len(known) > 30:
        return f"The nearest are {', '.join(map(repr, near))}."
    return f"The nearest is {near[0]!r}. Known: {', '.join(known)}."


class Spec(BaseModel):
    """One table of the design file."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data:
            if key not in known:
                raise KeyFault(f"unknown key. {suggest(str(key), known)}", str(key))
        return {key: value for key, value in data.items() if value is not None}

    def given(self, *keys: str) -> list[str]:
        """Those of the keys that are set. A switch that is off is not."""
        values = {key: getattr(self, key) for key in keys}
        return [key for key, value in values.items() if value is not None and value is not False]

    def at_most_one(self, *keys: str) -> None:
        if len(given := self.given(*keys)) > 1:
            raise KeyFault(f"give {given[0]!r} or {given[1]!r}, not both.", given[1])

    def exactly_one(self, *keys: str) -> str:
        self.at_most_one(*keys)
        if not self.given(*keys):
            raise KeyFault(f"a key is missing. Add one of: {', '.join(keys)}.")
        return self.given(*keys)[0]

    def forbid(self, keys: Collection[str], reason: str) -> None:
        for key in self.given(*keys):
            raise KeyFault(f"{reason}. Remove this key.", key.rstrip("_"))

    def together(self, first: str, second: str) -> None:
        for key, other in (first, second), (second, first):
            if self.given(key) and not self.given(other):
                raise KeyFault(f"it goes with {other!r}, which is missing. Add it.", key)


def checked_by(validate: Callable[[Any], Any]) -> GetPydanticSchema:
    """In place of the type's own validator, which pydantic then does not build."""
    return GetPydanticSchema(lambda *_: no_info_plain_validator_function(validate))


# A table that most designs lack. Its validator is built when the first one comes.
Table = TypeVar("Table", bound=Spec)
Rare = Annotated[
    Table, GetPydanticSchema(lambda kind, _: no_info_plain_validator_function(kind.model_validate))
]


class WithUnit(float):
    """A quantity that was written with its unit, and so is no slip of units."""


def _has_unit(value: object) -> bool:
    return isinstance(value, str) and bool(re.search(r"[^\W\deE]|%", value))


def quantity(
    kind: str, least: float = -math.inf, most: float = math.inf, above: float = -math.inf
) -> GetPydanticSchema:
    def parse(value: object) -> float:
        number = parse_quantity(value := resolved(value, kind), kind)
        if number <= above:
            raise InputError(f"{number:g} is too small. It must be above {above:g}.")
        if not least <= number <= most:
            bound = f"from {least:g} to {most:g}" if most < math.inf else f"at least {least:g}"
            bound = bound if least > -math.inf else f"at most {most:g}"
            raise InputError(f"{number:g} is out of range. It must be {bound}.")
        return WithUnit(number) if _has_unit(value) else number

    return checked_by(parse)


def whole(least: int, most: float = 1e12) -> GetPydanticSchema:
    def parse(value: Any) -> int:
        if isinstance(value, Formula):
            text, value = value.lstrip(" =")[:60], round(resolved(value), 9)
            if not value.is_integer():
                raise InputError(
                    f"the formula {text!r} gives {value:g}, which is not a whole number. Check "
                    "its parameters."
                )
        exact = isinstance(value, float | Decimal) and float(value).is_integer()
        if isinstance(value, bool) or not (exact or isinstance(value, Integral)):
            raise InputError("this is not a whole number. Write one, without quotes.")
        if not least <= value <= most:
            raise InputError(f"out of range. It must be at least {least} and at most {most:g}.")
        return int(value)

    return checked_by(parse)


def choice(*words: str) -> BeforeValidator:
    def parse(value: object) -> str:
        for word in words:
            if str(value).strip().casefold() == word.casefold():
                return word
        raise InputError(f"{str(value)[:60]!r} is unknown. {suggest(str(value), words)}")

    parse.choices = words  # type: ignore[attr-defined]
    return BeforeValidator(parse)


def row(count: int, form: str) -> BeforeValidator:
    def parse(value: Any) -> Any:
        value = value.tolist() if isinstance(value, np.ndarray) else value
        if not isinstance(value, list | tuple) or len(value) != count:
            raise InputError(f"it takes {count} values. Write {form}, with points for decimals.")
        return value

    return BeforeValidator(parse)


def one_or_more(parse_text: Callable[[str], list[Any]]) -> BeforeValidator:
    """A list with something in it. A lone value is a list of one."""

    def parse(value: Any) -> Any:
        if isinstance(value, str) and not isinstance(value, Formula):
            return parse_text(value)
        items = list(value) if isinstance(value, list | tuple | range | np.ndarray) else [value]
        if not items:
            raise InputError("the list is empty. Fill it, or remove the key.")
        input_limits.require_within(
            len(items), input_limits.LIST_LENGTH, "values", "the list", "Give fewer."
        )
        return items

    return BeforeValidator(parse)


def flattened(table: Any) -> Any:
    """Rejoin keys such as `tank.1` and `8.5`, which TOML splits at the dot."""
    if not isinstance(table, Mapping):
        return table
    flat: dict[str, Any] = {}
    for key, value in table.items():
        if isinstance(value, Mapping) and value:
            flat |= {f"{key}.{rest}": inner for rest, inner in flattened(value).items()}
        else:
            flat[str(key)] = value
    return flat


def _name(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise InputError("it takes some text. Write it in quotes.")
    if re.search(r"[\x00-\x1f\x7f-\x9f]", str(value)):
        raise InputError(
            "it holds a line break or another control character. Between double quotes a "
            "backslash starts one: write / in a path, or use 'single quotes'."
        )
    return str(value).strip()


def _path(value: Any) -> str:
    return _name(value.__fspath__() if hasattr(value, "__fspath__") else value)


def _switch(value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError("write true or false, without quotes.")
    return bool(value)


def require_size(size: float) -> float:
    """Refuse a dimension of a shape that no floating structure has."""
    if size < 1e-4:
        raise InputError("it has no size. Give ends that differ, and a size of at least 0.1 mm.")
    if size > input_limits.SHAPE_METRES:
        raise InputError(
            f"it measures {size:,.0f} m; the limit is {input_limits.SHAPE_METRES:,} m. "
            'A bare number is in metres: write the unit, as in "1200 mm".'
        )
    return size


def _span(ends: tuple[float, float]) -> tuple[float, float]:
    require_size(abs(ends[1] - ends[0]))
    return min(ends), max(ends)


def _density(value: object) -> float:
    is_stated = _has_unit(value)  # or by the parameters of a formula
    density = parse_quantity(value := resolved(value), "density")
    # Lead is 11.3 t/m³ and the lightest foam 12 kg/m³, so a bare number tells which was meant.
    if density <= 0 or (density < 12 and not str(value).strip()[-2:].strip("3³").isalpha()):
        raise InputError(
            f"{density:g} kg/m3 is too light. A bare number is in kg/m3: "
            'write the unit, as in "2.5 t/m3".'
        )
    return WithUnit(density) if is_stated else density


Name = Annotated[str, checked_by(_name)]
Names = Annotated[tuple[Name, ...], one_or_more(lambda text: [text])]
FileName = Annotated[str, checked_by(_path)]
Switch = Annotated[bool, checked_by(_switch)]
Length = Annotated[float, quantity("length", -1e8, 1e8)]
Size = Annotated[Length, AfterValidator(require_size)]
Distance = Annotated[float, quantity("length", 0, 1e8)]
Position = Annotated[tuple[Length, Length, Length], row(3, "[x, y, z]")]
Fraction = Annotated[float, quantity("ratio", 0, 1)]
Factor = Annotated[float, quantity("ratio", above=0)]
Density = Annotated[float, checked_by(_density)]
Heel = Annotated[float, quantity("angle", 0, 180)]
Tilt = Annotated[float, quantity("angle", most=90, above=0)]
Pressure = Annotated[float, quantity("pressure", above=0)]
Bearings = Annotated[
    tuple[Annotated[float, quantity("angle", -360, 360)], ...],
    one_or_more(lambda text: parse_list(text, "angle")),
]
Span = Annotated[tuple[Length, Length], row(2, "[from, to]"), AfterValidator(_span)]
