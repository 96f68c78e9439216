"""How much margin a design has left."""

from dataclasses import dataclass, field
from typing import Literal

from hydromesh.design.model import Design
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.message import Doubt
from hydromesh.result import Result


@dataclass(frozen=True, kw_only=True)
class Bound(Result):
    """What ends a passing range. Where there is no number, the remark says why."""

    governing: str | None = None  # the id of the check that fails first
    title: str = ""  # of that check
    condition: str | None = None
    toward_deg: float | None = None
    remark: str = ""


@dataclass(frozen=True)
class KgRow(Bound):
    mass_t: float
    kg_m: float | None  # the highest that passes, with liquids as they lie upright


@dataclass(frozen=True)
class LoadLimit(Bound):
    mass_t: float | None  # the greatest extra load
    at_m: Point


@dataclass(frozen=True)
class WindLimit(Bound):
    pressure_pa: float | None  # the greatest; under a height profile, its value up to 5 m
    design_pressure_pa: float | None  # None where the design has no wind


@dataclass(frozen=True)
class BallastPlace(Result):
    at_m: Point
    mass_t: float


@dataclass(frozen=True)
class Ballast(Result):
    """The least that floats one condition level."""

    condition: str
    mass_t: float | None  # None where no ballast at these places does it
    places: tuple[BallastPlace, ...]
    passed: bool | None  # the design with this ballast aboard
    remark: str


@dataclass(frozen=True)
class LoadingPoint(Result):
    """A condition as it is now, to set beside the curve of highest KG."""

    name: str
    mass_t: float
    kg_m: float


@dataclass(frozen=True)
class Limits(Result):
    name: str
    passed: bool  # the design as it is
    verdict: Literal["pass", "fail", "incomplete"]
    condition: str  # that of the KG table and the ballast
    conditions: tuple[LoadingPoint, ...]  # those that the load and the wind hold for
    kg_rows: tuple[KgRow, ...]
    extra_load: LoadLimit
    wind: WindLimit
    ballast: Ballast | None  # None where no place was given
    out_of_scope: tuple[str, ...]
    notes: tuple[str, ...]

    design: Design = field(repr=False, compare=False)

    @property
    def warnings(self) -> tuple[Doubt, ...]:
        """Those of the design's verdict. While one blocks, no limit is a pass."""
        return self.design.doubts_among([*self.design.notes, *self.notes])
