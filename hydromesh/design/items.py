"""The small records that a design is made of."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, Point, as_point
from hydromesh.message import Message

FULL_LOAD = Message("full load")  # the condition of a design that lists none
PEOPLE = "people"  # the group of the people's mass
LIQUIDS = "liquids"  # the group under which the tanks' contents are listed
Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class WindPart:
    """Loose triangles, shape (n, 3, 3), that catch the wind and give no buoyancy."""

    name: str
    triangles: Floats
    factor: float = 1.0  # of shape or solidity
    profile: bool = False  # a flat side view, which serves for beam wind only


@dataclass(frozen=True)
class MassItem:
    name: str
    mass: float  # tonnes
    at: Point
    group: str = ""
    # Where it lies, for `strength`: evenly in a solid or on triangles, whose centre is moved to
    # `at`; or over a stretch of x and of y; or else in one point.
    extent: Mesh | Floats | None = field(default=None, compare=False, repr=False)
    spread: tuple[Span | None, Span | None] = (None, None)


@dataclass(frozen=True)
class Deck:
    """Where people can walk."""

    name: str
    plan: Any  # a shapely polygon, or several
    z: float


@dataclass(frozen=True)
class Opening:
    name: str
    at: Point


@dataclass(frozen=True)
class Condition:
    name: str
    factors: dict[str, float] = field(default_factory=dict)  # by mass group; 1 where not named
    fill: dict[str, float] = field(default_factory=dict)  # for every tank


@dataclass(frozen=True)
class InputFile:
    path: Path
    sha256: str


def total(items: Sequence[MassItem]) -> tuple[float, Point]:
    """The sum of the masses and its centre, which means nothing unless the sum is positive."""
    masses = np.array([item.mass for item in items])
    places = np.array([item.at for item in items])
    mass = float(masses.sum())
    if mass <= 0:
        return mass, (0.0, 0.0, 0.0)
    # About the first item, so that a lone mass keeps its place to the last digit.
    return mass, as_point(places[0] + masses @ (places - places[0]) / mass)
