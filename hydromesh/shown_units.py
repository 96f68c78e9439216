"""The units that figures are shown in. All sums, the JSON and CSV stay in SI."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from hydromesh.arguments import public
from hydromesh.errors import InputError
from hydromesh.formatting import NONE, fixed
from hydromesh.message import Message

SYSTEMS = ("si", "us")
LIQUID = "m³ of liquid"  # the unit of a tank's contents, which are not shown as a hull's volume is

_FT, _IN, _LB, _LBF = 1 / 0.3048, 1 / 0.0254, 1000 / 0.45359237, 1000 / 4.448221615
# For each unit in SI the one that is shown in its place, and how many of those it holds.
_US = {
    **{"m": ("ft", _FT), "mm": ("in", _IN / 1000), "m/rad": ("ft/rad", _FT)},
    **{"m²": ("ft²", _FT**2), "mm²": ("in²", _IN**2 / 1e6), "m³": ("ft³", _FT**3)},
    **{"t": ("lb", _LB), "kg": ("lb", _LB / 1000), "kg/m³": ("lb/ft³", _LB / 1000 / _FT**3)},
    **{"kN": ("lbf", _LBF), "kN·m": ("lbf·ft", _LBF * _FT), "t·m": ("lb·ft", _LB * _FT)},
    **{"kN/m": ("lbf/ft", _LBF / _FT), "t/m": ("lb/ft", _LB / _FT)},
    **{"Pa": ("psf", _LBF / 1000 / _FT**2), "m/s": ("mph", 1 / 0.44704)},
    **{"m·rad": ("ft·rad", _FT), "m·°": ("ft·°", _FT)},
    **{"t/cm": ("lb/in", _LB * 2.54), "t·m/cm": ("lb·ft/in", _LB * _FT * 2.54)},
    LIQUID: ("gal", _IN**3 / 231),
}
# A small model's figure goes over to the next smaller unit, so that it does not read as zero.
_SMALLER = {
    **{"t": ("kg", 1e3), "kg": ("g", 1e3), "m³": ("l", 1e3), "m²": ("cm²", 1e4)},
    **{"kN": ("N", 1e3), "kN·m": ("N·m", 1e3)},
}
_AMOUNTS = {*_SMALLER, LIQUID, "t·m", "t/cm", "t·m/cm"}
_FIELD = r"\{(\w+)(?::([^{}]*))?\}"

# It belongs to one thread or task, and only to the extent of a `with`.
_chosen: ContextVar[str | None] = ContextVar("output_units", default=None)


@public
def output_units(system: str) -> AbstractContextManager[None]:
    """Within this `with`, plots, reports and DXF files show their figures in that system.

    Args:
        system: "si"; or "us", for ft, in, lb, gal and psf.

    Returns:
        A context manager. It overrides the `output_units` of a design.

    Raises:
        InputError: There is no such system.

    Example:
        >>> curve = hm.gz_curve(hm.read_design("fixtures/worked_example/design.toml"))
        >>> with hm.output_units("us"):
        ...     hm.plot_gz(curve).get_ylabel()
        'GZ, ft'
    """
    if system.lower() not in SYSTEMS:
        raise InputError(f"{system[:60]!r} is no system of units. Give si or us.")
    return _using(system.lower())


def by_default(system: str) -> AbstractContextManager[None]:
    """A design's own system, unless one has been chosen."""
    return _using(_chosen.get() or system)


def choose(system: str) -> None:
    """For the rest of a command, which runs in a context of its own."""
    _chosen.set(system.lower())


@contextmanager
def _using(system: str) -> Iterator[None]:
    token = _chosen.set(system)
    try:
        yield
    finally:
        _chosen.reset(token)


class Shown(NamedTuple):
    """How figures of one kind are shown."""

    unit: str
    factor: float  # times the value in SI
    digits: int

    def text(self, value: float | None) -> str:
        return fixed(None if value is None else value * self.factor, self.digits)


def shown_as(unit: str, digits: int = 3, largest: float | None = None) -> Shown:
    """For figures in that SI unit with so many decimals. `largest` keeps small amounts readable."""
    name, factor = _US.get(unit, (unit, 1.0)) if _chosen.get() == "us" else (unit, 1.0)
    name, digits = "m³" if name == LIQUID else name, digits - math.floor(math.log10(factor))
    if unit in _AMOUNTS and largest and 1e-9 < (size := abs(largest)) < math.inf:
        while size * factor < 10.0 ** (1 - digits) and name in _SMALLER:
            name, step = _SMALLER[name]
            factor, digits = factor * step, 1
        digits = max(digits, 2 - math.floor(math.log10(size * factor)))
    return Shown(name, factor, max(digits, 0))


def figure(value: float | None, unit: str = "", digits: int = 3) -> str:
    """A lone value in SI, as it is shown, with its unit."""
    form = shown_as(unit, digits, value)
    return with_unit(form.text(value), form.unit)


def with_unit(number: str, unit: str) -> str:
    return number if number == NONE else f"{number}{' ' * (unit not in ('', '°', '%'))}{unit}"


def label_unit(label: str) -> str:
    """The SI unit that ends a label such as "GZ, m"; or nothing."""
    unit = getattr(label, "template", label).rpartition(", ")[2]
    return unit if unit in _US else ""


def converted(
    template: str, values: Mapping[str, Any], spell: Callable[[str], str] = str
) -> tuple[str, dict[str, Any]]:
    """A message with each field that a unit follows, and a label's unit, as they are shown.

    `spell` gives a unit as the template's language writes it.
    """
    units, found = {spell(unit): unit for unit in _US}, dict(values)
    any_unit = "|".join(map(re.escape, sorted(units, key=len, reverse=True)))
    field = re.sub(r"\((?!\?)", "(?:", _FIELD)
    fields = rf"\({field}(?:[,;] {field})+\)|{field}(?: (?:×|to|до) {field})*"

    def convert(match: re.Match[str]) -> str:
        unit, named = units[match[2]], re.findall(_FIELD, match[1])
        if any(isinstance(values[name], str) for name, _ in named):
            return match[0]
        decimals = re.search(r"\.(\d+)f", named[0][1])
        largest = max(abs(values[name]) for name, _ in named) if decimals else None
        form = shown_as(unit, int(decimals[1]) if decimals else 3, largest)

        def respecified(field: re.Match[str]) -> str:
            found[f"{field[1]}_shown"] = value = values[field[1]] * form.factor
            spec = re.sub(r"\.\d+f", f".{form.digits}f", field[2] or "")
            if form.factor != 1 and not decimals:
                spec = ",.0f" if abs(value) >= 1000 else ".4g"
            return f"{{{field[1]}_shown:{spec}}}"

        return f"{re.sub(_FIELD, respecified, match[1])} {spell(form.unit)}"

    template = re.sub(rf"({fields}) ({any_unit})(?![\w²³·/])", convert, template)
    ending = re.sub(
        rf"(?<=, )({any_unit})$", lambda it: spell(shown_as(units[it[0]]).unit), template
    )
    return ending, found


def shown(text: str) -> str:
    """A message in English with its figures as they are shown; any other text as it is."""
    if not isinstance(text, Message):
        return text
    template, values = converted(text.template, text.values)
    values = {key: shown(it) if isinstance(it, str) else it for key, it in values.items()}
    return template.format(**values)
