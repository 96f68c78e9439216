"""Numbers with units, as users type them. Light enough for `--help` to import."""

import math
import re
from decimal import Decimal
from numbers import Real

from hydromesh.errors import InputError
from hydromesh.input_limits import LIST_LENGTH, require_within
from hydromesh.numerals import feet_and_inches, plain_text, split_number

LARGEST = 1e12  # beyond any real quantity, and safe to raise to the fourth power
WATERS = {"fresh": 1000.0, "sea": 1025.0}
WATER_DENSITIES = (900.0, 1400.0)


def _spelt(spellings: dict[str, float]) -> dict[str, float]:
    return {name: factor for names, factor in spellings.items() for name in names.split()}


def _powers(power: int, prefixes: str) -> dict[str, float]:
    forms = [f"{{}}{power}", *(f"{prefix}{{}}" for prefix in prefixes.split())]
    return {form.format(name): size**power for name, size in _LENGTH.items() for form in forms}


def _per(top: dict[str, float], bottom: dict[str, float], scale: float = 1) -> dict[str, float]:
    return {f"{a}/{b}": scale * m / n for a, m in top.items() for b, n in bottom.items()}


def _times(first: dict[str, float], second: dict[str, float]) -> dict[str, float]:
    return {a + b: m * n for a, m in first.items() for b, n in second.items()}


# Spellings are in lower case with no spaces, dots or signs of multiplication.
_LENGTH = _spelt({"m м": 1, "mm мм": 1e-3, "cm см": 1e-2, "in": 0.0254, "ft": 0.3048})
_MASS = _spelt({"t т tonne tonnes": 1, "kg кг": 1e-3, "g г": 1e-6, "lb lbs": 0.45359237e-3})
# In kN. A kilogram weighs what it does everywhere else in the package; a pound-force is exact.
_FORCE = _spelt({"kn кн": 1, "n н": 1e-3, "tf тс": 9.81, "kgf кгс": 9.81e-3, "lbf": 4.448221615e-3})
_WEIGHT = {name: 9.81 * tonnes for name, tonnes in _MASS.items()} | _FORCE
_ANGLE = _spelt({"deg degree degrees ° град": 1, "rad рад": 180 / math.pi})
_TIME = _spelt({"s sec с сек": 1, "min хв мин": 60, "h hr год ч": 3600})
_AREA = _powers(2, "sq кв")
_GALLON = 231 * 0.0254**3  # the US one
_VOLUME = _powers(3, "cu куб") | _spelt(
    {
        "l л litre litres liter liters": 1e-3,
        "gal gals gallon gallons usgal usgallon usgallons": _GALLON,
    }
)
# The rest of a drawing's $INSUNITS, by their exact names. Nobody types them: "nm" would be taken
# for a nautical mile or a newton-metre, and "gm" for the metacentric height.
_SURVEY_FOOT = 1200 / 3937
DRAWING_UNITS = {
    **{"mi": 1609.344, "km": 1e3, "microinches": 2.54e-8, "mils": 2.54e-5, "yd": 0.9144},
    **{"angstroms": 1e-10, "nm": 1e-9, "microns": 1e-6, "dm": 0.1, "dam": 10.0, "hm": 100.0},
    "Gm": 1e9,
    "astronomical units": 149_597_870_700.0,
    "light years": 9_460_730_472_580_800.0,
    "parsecs": 149_597_870_700 * 648_000 / math.pi,
    "US survey feet": _SURVEY_FOOT,
    "US survey inches": _SURVEY_FOOT / 12,
    "US survey yards": _SURVEY_FOOT * 3,
    "US survey miles": _SURVEY_FOOT * 5280,
}

# Each kind's base unit, other units to suggest, and the size of every unit in the base unit.
_KINDS: dict[str, tuple[str, str, dict[str, float]]] = {
    "length": (
        "m",
        "mm, cm, in, ft",
        _LENGTH
        | _spelt({"metre metres meter meters": 1, 'inch inches "': 0.0254, "foot feet '": 0.3048}),
    ),
    "area": ("m2", "cm2, ft2", _AREA),
    "volume": ("m3", "l, ft3, gal", _VOLUME),
    "mass": (
        "t",
        "kg, lb, long ton, short ton",
        _MASS | _spelt({"тн": 1, "kgs": 1e-3, "longton": 1.0160469088, "shortton": 0.90718474}),
    ),
    "angle": ("deg", "rad", _ANGLE),
    "pressure": (
        "Pa",
        "kPa, kN/m2, kg/m2, psf",
        _per(_WEIGHT, _AREA, 1000)
        | _spelt({"pa па": 1, "kpa кпа": 1e3, "psf": 47.88025898, "psi": 6894.757293}),
    ),
    "speed": (
        "m/s",
        "km/h, kn, mph",
        _per(_LENGTH | _spelt({"km км": 1000}), _TIME)
        | _spelt({"kn kt kts knot knots вуз уз": 1852 / 3600, "mph": 0.44704}),
    ),
    "density": ("kg/m3", "t/m3, kg/l, lb/ft3, lb/gal", _per(_MASS, _VOLUME, 1000)),
    "mass_per_area": ("t/m2", "kg/m2, lb/ft2", _per(_MASS, _AREA) | {"psf": 4.882427636e-3}),
    "moment": ("kN m", "N m, t m, lbf ft", _times(_WEIGHT, _LENGTH) | _times(_LENGTH, _WEIGHT)),
    "time": ("s", "min, h", _TIME),
    "lever_area": (
        "m rad",
        "m deg, ft deg",
        {name: math.radians(size) for name, size in _times(_LENGTH, _ANGLE).items()},
    ),
    "years": ("years", "years", _spelt({"year years yr років роки лет": 1})),
    "ratio": ("no unit", "%", {"%": 0.01}),
}


def unit_factor(unit: str, kind: str) -> float | None:
    """The size of `unit` in the base unit of `kind`, or None if it is no unit of that kind."""
    if kind == "length" and unit in DRAWING_UNITS:
        return DRAWING_UNITS[unit]
    return typed_unit_factor(unit, kind)


def typed_unit_factor(unit: str, kind: str) -> float | None:
    """The same for the units that people write, without those that only a drawing declares."""
    factor = _KINDS[kind][2].get(
        re.sub(r"(?<=\D)-(?=\D)|[\s.·⋅*×^]", "", plain_text(unit).casefold())
    )
    return None if factor is None else float(factor)


def parse_quantity(value: object, kind: str) -> float:
    """A number, or text such as "750 kg", in the base unit of `kind`."""
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) <= LARGEST:
        return float(value)
    number, factor = parse_written(value, kind)
    return float(number) * factor


def parse_written(value: object, kind: str) -> tuple[Decimal, float]:
    """A quantity's number with its digits as written, and the size of its unit."""
    if isinstance(value, str):
        number, factor = _from_text(value, kind)
    elif isinstance(value, Decimal | int) and not isinstance(value, bool):
        number, factor = Decimal(value), 1.0
    elif isinstance(value, Real) and not isinstance(value, bool):
        number, factor = Decimal(repr(float(value))), 1.0
    else:
        raise InputError(f"{_shown(value)} is not a number. {_advice(kind)}")
    if not number.is_finite() or abs(float(number) * factor) > LARGEST:
        raise InputError(f"{number:.6g} is not a number that can be used. Give the real value.")
    return number, factor


def parse_water(value: object) -> float:
    """The density in kg/m³ of "fresh" or "sea" water, or a density that water can have."""
    if isinstance(value, str) and not any(letter.isdigit() for letter in value):
        if (density := WATERS.get(value.strip().casefold())) is None:
            raise InputError(
                f'{_shown(value)} is unknown water. Write "fresh", "sea" or a density.'
            )
        return density
    density = parse_quantity(value, "density")
    if not WATER_DENSITIES[0] <= density <= WATER_DENSITIES[1]:
        raise InputError(
            f"{density:g} kg/m3 is not a density of water. A bare number is in kg/m3: "
            'write 1025, "1.025 t/m3", "fresh" or "sea".'
        )
    return density


def parse_list(text: str, kind: str) -> list[float]:
    """The values of `0,10,30` or `start:stop:step`, stop included. The two forms can be mixed."""
    whole = split_number(text)
    if whole and re.fullmatch(r"\d+,\d+", whole.digits) and typed_unit_factor(whole.unit, kind):
        raise InputError(
            f"{_shown(text)} could be one value or two. "
            "Write a decimal point, or a space after the comma."
        )
    values: list[float] = []
    for item in text.split(","):
        values += _range(item, kind) if ":" in item else [parse_quantity(item, kind)]
        require_within(len(values), LIST_LENGTH, "values", _shown(text), "Give fewer.")
    return values


def parse_point(text: str) -> tuple[float, float, float]:
    """`x,y,z` in metres, with or without brackets."""
    items = text.strip().strip("[]()").split(";" if ";" in text else ",")
    if len(items) != 3:
        raise InputError(f"{_shown(text)} is not a point. Write three lengths, as in 5,0,4.2.")
    x, y, z = (parse_quantity(item, "length") for item in items)
    return x, y, z


def _range(text: str, kind: str) -> list[float]:
    if text.count(":") != 2:
        raise InputError(f"{_shown(text)} is not a range. Write start:stop:step, as in 0:90:5.")
    # Decimals, so that 0:1:0.1 holds 0.3 and not 0.30000000000000004.
    start, stop, step = (Decimal(repr(parse_quantity(item, kind))) for item in text.split(":"))
    if step == 0 or (stop - start) * step < 0:
        raise InputError(f"{_shown(text)} never reaches its stop. Change the step or its sign.")
    steps = (stop - start) / step
    require_within(min(float(steps), 1e18) + 1, LIST_LENGTH, "values", _shown(text), "Step wider.")
    return [float(start + i * step) for i in range(math.ceil(float(steps) - 1e-9))] + [float(stop)]


def _from_text(text: str, kind: str) -> tuple[Decimal, float]:
    if kind == "length" and (inches := feet_and_inches(text)) is not None:
        return inches, _LENGTH["in"]
    if not (numeral := split_number(text)):
        raise InputError(f"{_shown(text)} is not a number. {_advice(kind)}")
    _, digits, unit = numeral
    factor = typed_unit_factor(unit, kind) if unit else 1.0
    if factor is None:
        other = next((name for name in _KINDS if typed_unit_factor(unit, name)), None)
        cause = f"is a unit of {other}, not" if other else "is not a unit"
        raise InputError(
            f"{_shown(text)}: {_shown(unit)} {cause.replace('_', ' ')} "
            f"of {kind.replace('_', ' ')}. {_advice(kind)}"
        )
    if numeral.ambiguous_mark == ",":
        raise InputError(
            f"{_shown(text)} is ambiguous: the comma may mark thousands or decimals. "
            f"Write {digits.replace(',', '')} or {digits.replace(',', '.')}."
        )
    if numeral.in_lakhs or not (number := numeral.with_point()):
        raise InputError(f"{_shown(text)} is not a number. Write it as in 1250.5.")
    return Decimal(number), factor


def _shown(value: object) -> str:
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _advice(kind: str) -> str:
    base, others, _ = _KINDS[kind]
    return f"Write a bare number ({base}) or a number with one of: {others}."
