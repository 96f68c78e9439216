"""The three quantities that `limits` raises until a check fails: KG, a load and the wind."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.design.items import MassItem
from hydromesh.design.model import Design
from hydromesh.design.plausibility import far_doubts
from hydromesh.design.schema.wind import WindSpec
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.loads.crowd import CrowdPlaces
from hydromesh.loads.wind.factors import Factors
from hydromesh.loads.wind.notes import windage_doubts
from hydromesh.message import Doubt, Message
from hydromesh.studies.limits.search import Range
from hydromesh.studies.limits.trials import Trial, with_masses

GREATEST_PRESSURE = 100_000.0  # Pa; far above any wind


@dataclass(frozen=True)
class Question:
    """The quantity goes in round steps, so that printing an answer cannot round it into failing."""

    digits: int  # decimals of one step
    range: Range
    trial: Callable[[float], Trial]

    def value(self, step: int) -> float:
        return round(step * 10.0**-self.digits, self.digits)


def _question(
    finest: float,
    bounds: tuple[float, float, float],
    stride: float,
    trial: Callable[[float], Trial],
) -> Question:
    digits = math.ceil(-math.log10(finest) - 1e-9)
    floor, start, ceiling, steps = (
        math.floor(it * 10.0**digits + 1e-6) for it in (*bounds, stride)
    )
    return Question(digits, Range(floor, start, ceiling, max(steps, 1)), trial)


def highest_kg(design: Design, like: LoadCases | None, name: str, mass: float) -> Question:
    """G keeps the condition's place in plan, and the tanks their fills."""
    hull, own = design.hull, replace(design.loading(name), mass=mass)
    weighed = replace(design, given_mass=mass, conditions=(design.condition(name),))
    like = _with_own_deck(weighed, like)
    doubts = _new_doubts(_load_doubts(design), weighed)

    def trial(kg: float) -> Trial:
        loading = replace(own, cog=(*own.cog[:2], hull.baseline + kg))
        return Trial(design, like, {name: loading}, doubts)

    start, breadth = own.cog[2] - hull.baseline, float(hull.size[:2].min())
    bounds = min(hull.bounds[0, 2] - hull.baseline, start), start, start + 1e4 * breadth
    return _question(min(breadth / 1000, 1e-3), bounds, breadth / 8, trial)


def _load_doubts(design: Design) -> tuple[Doubt, ...]:
    """The doubts about the input that come and go with the masses."""
    windage = windage_doubts(design) if design.wind else ()
    return design.doubts_among([*design.loading_notes(), *design.downflooding().notes, *windage])


def _new_doubts(known: Sequence[Doubt], changed: Design) -> list[Doubt]:
    """The known ones are said beside every limit, and do not end a range."""
    ids = {it.id for it in known if it.blocking}
    return [it for it in _load_doubts(changed) if it.id not in ids]


def _with_own_deck(weighed: Design, like: LoadCases | None) -> LoadCases | None:
    """At another draft, other ledges are dry and count as deck."""
    downflooding = weighed.downflooding()
    if like is None or np.array_equal(downflooding.deck, like.downflooding.deck):
        return like
    return replace(like, downflooding=downflooding, crowd_places=CrowdPlaces(weighed))


def greatest_load(
    design: Design, like: LoadCases | None, names: Sequence[str], at: Point
) -> Question:
    known, name = _load_doubts(design), Message("extra load")
    astray = far_doubts(design.hull, design.superstructure, [(name, at)])

    def trial(mass: float) -> Trial:
        loadings = {it: with_masses(design.loading(it), [(mass, at)]) for it in names}
        laden = replace(design, masses=(*design.masses, MassItem(name, mass, at)))
        return Trial(design, like, loadings, [*astray, *_new_doubts(known, laden)])

    heaviest = max(design.loading(name).mass for name in names)
    afloat = design.hull.volume * design.water / 1000
    return _question(heaviest / 1e4, (0, 0, afloat), (afloat - heaviest) / 8, trial)


def greatest_wind(
    design: Design, like: LoadCases | None, names: Sequence[str], wind: WindSpec
) -> Question:
    """Only the checks that feel the design's wind are tried again."""
    criteria = tuple(it for it in design.criteria if it.wind)
    calm = {name: None for name, it in design.rules.chosen.items() if not it.uses_wind}
    exposed = replace(
        design,
        rules=design.rules.model_copy(update=calm),
        criteria=criteria,
        damage=design.damage if any(it.damaged for it in criteria) else None,
    )
    factors, loadings = Factors.of(wind), {name: design.loading(name) for name in names}
    own = factors.pressure

    def trial(pressure: float) -> Trial:
        scaled = {"region": None, "w0": factors.w0 * pressure / own}
        update = scaled if wind.height_profile else {"model": "pressure", "pressure": pressure}
        return Trial(replace(exposed, wind=wind.model_copy(update=update)), like, loadings)

    return _question(min(own / 100, 1), (own, own, max(GREATEST_PRESSURE, own)), 2 * own, trial)
