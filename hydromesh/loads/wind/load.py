"""The wind's heeling moment, from a `[wind]` table and the windage."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydromesh.design.schema.wind import WindSpec
from hydromesh.geometry.mesh.triangle_mesh import Point, as_point
from hydromesh.loads.wind import dbn, register
from hydromesh.loads.wind.factors import Factors
from hydromesh.loads.wind.notes import pressure_notes, windage_notes
from hydromesh.loads.wind.windage import Band, Exposure, Windage
from hydromesh.message import Message


@dataclass(frozen=True)
class WindLoad:
    pressure_pa: float  # the mean over the area
    area_m2: float
    height_m: float  # of the centre of pressure above the water
    lever_m: float
    moment_knm: float
    centre: Point  # of pressure, in body axes
    notes: tuple[Message, ...]


@dataclass(frozen=True)
class PressureRow:
    """The pressure by one wind model.

    Attributes:
        label: The model and its inputs.
        pressure_pa: What it gives.
        used: Whether it is the design's.
    """

    label: Message
    pressure_pa: float
    used: bool


def wind_load(
    spec: WindSpec, windage: Windage, up: ArrayLike, level: float, toward: float, draft: float
) -> WindLoad:
    """M = p·A·(z + a1·a2·d), [2015] eq. 10, above the water plane up·p = level."""
    drawn = windage.above(up, level, toward)
    shape = drawn if spec.height is None else _rectangle(drawn, spec.height)
    factors = Factors.of(spec)
    pressure, height, centre = factors.pressure, shape.height, shape.centre
    if spec.height_profile and shape.area > 0:
        heights = [0.0, *(h for h in dbn.HEIGHTS if h < shape.top), shape.top]
        ch = [dbn.height_factor(h, flexible=bool(spec.flexible)) for h in heights]
        weighted, height, centre = shape.weighted(heights, ch)
        pressure *= weighted / shape.area / factors.ch
    elif spec.height is not None:
        height = spec.height  # as typed, with no rounding from the integral
    area = drawn.area if spec.area is None else spec.area
    lever = height + draft * (1.0 if spec.a1 is None or spec.a2 is None else spec.a1 * spec.a2)
    by_hand = spec.area is not None and spec.height is not None
    notes = (
        *pressure_notes(spec, _top(spec, drawn, windage)),
        *windage_notes(spec, drawn, windage.has_superstructure),
        *(() if by_hand else windage.notes),
    )
    return WindLoad(pressure, area, height, lever, pressure * area * lever / 1000, centre, notes)


def _rectangle(drawn: Exposure, height: float) -> Exposure:
    """The shape assumed for a height given by hand, over the drawn centre."""
    corners = np.array([(-0.5, 0), (0.5, 0), (0.5, 2 * height), (-0.5, 2 * height)])
    band = Band(1.0, np.stack([corners, np.roll(corners, -1, axis=0)], axis=1))
    foot = as_point(drawn.centre - drawn.height * drawn.frame[2])
    return Exposure.of((band,), np.vstack([foot, drawn.frame[1:]]))


def _top(spec: WindSpec, drawn: Exposure, windage: Windage) -> float:
    """How high the building stands. One that is not drawn reaches twice its centre's height."""
    return max(drawn.top, (spec.height or 0.0) * (1 if windage.has_superstructure else 2))


def compare_pressures(spec: WindSpec) -> tuple[PressureRow, ...]:
    """The Register's and the DBN's pressures, with the design's factors or else the defaults."""
    factors = Factors.of(spec)
    rows = [*_register_rows(spec, factors), *_dbn_rows(spec, factors)]
    if spec.model == "pressure":
        rows.append(PressureRow(Message("Given pressure"), factors.pressure, True))
    return tuple(rows)


def _register_rows(spec: WindSpec, factors: Factors) -> list[PressureRow]:
    rows = []
    for category, speed in sorted(register.CATEGORY_SPEED.items(), reverse=True):
        label = Message(
            "Register, category {category}, {speed:g} m/s, η = {eta:g}",
            category=category,
            speed=speed,
            eta=factors.eta,
        )
        pressure = register.pressure(speed, eta=factors.eta)
        rows.append(PressureRow(label, pressure, category == spec.category))
    if spec.speed is not None:
        label = Message("Register, {speed:g} m/s, η = {eta:g}", speed=spec.speed, eta=factors.eta)
        rows.append(PressureRow(label, factors.pressure, True))
    return rows


def _dbn_rows(spec: WindSpec, factors: Factors) -> list[PressureRow]:
    cases = [
        (Message("DBN, region {region}", region=region), w0, region == spec.region)
        for region, w0 in dbn.REGION_W0.items()
    ]
    if spec.w0 is not None:
        cases.append((Message("DBN, W0 = {w0:g} Pa", w0=spec.w0), spec.w0, True))
    return [
        PressureRow(
            Message("{case}, up to 5 m high", case=label) if spec.height_profile else label,
            dbn.pressure(w0, gamma=factors.gamma, ch=factors.ch, c=factors.c),
            used,
        )
        for label, w0, used in cases
    ]


def pressure_working(spec: WindSpec, load: WindLoad) -> tuple[str, str]:
    """The pressure's formula in symbols, and with the numbers put in."""
    factors, result = Factors.of(spec), f"{load.pressure_pa:.2f} Pa"
    if spec.model == "register":
        return "p = 0.61·k·v²·(1 + 0.5·ζ·η)", (
            f"p = 0.61·{register.K:g}·{factors.speed:g}²·"
            f"(1 + 0.5·{register.ZETA:g}·{factors.eta:g}) = {result}"
        )
    if spec.model == "dbn":
        ch = factors.ch * load.pressure_pa / factors.pressure
        symbols = "p = γ·W0·(∫Ch dA / A)·c" if spec.height_profile else "p = γ·W0·Ch·c"
        return symbols, f"p = {factors.gamma:g}·{factors.w0:g}·{ch:.5g}·{factors.c:g} = {result}"
    return "p", f"p = {result}"
