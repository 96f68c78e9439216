"""The figures of the owner's page."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.statics.position import Position
from hydromesh.studies.limits.result import Ballast

# Why a design gets no limits.
Withheld = Literal["fail", "incomplete", "own rules", "survey"]


class Limit(NamedTuple):
    """A value that passes, and the check that fails just past it. None where none was found."""

    value: float | None = None
    title: str = ""
    floods: bool = False  # just past it, and so with nothing to spare


@dataclass(frozen=True)
class OwnerLimits:
    """Each holds with all else as in the design."""

    load: Limit  # in tonnes, in every condition
    load_at: Point
    load_height: float  # above the top of the hull
    people: Limit
    wind: Limit  # in Pa
    own_wind: float | None
    kg: dict[str, Limit]  # by condition


@dataclass(frozen=True, eq=False)
class Afloat:
    """One condition at rest."""

    name: str
    position: Position
    reserve: float  # t, until the hull is wholly under water
    freeboards: list[float]  # at the corners


@dataclass(frozen=True, eq=False)
class OwnerFigures:
    limits: OwnerLimits | Withheld
    conditions: tuple[Afloat, ...]
    corners: list[Point]  # as `deck_corners` orders them
    ballast: Ballast | None  # at the corners, for the first condition; None if it needs none
