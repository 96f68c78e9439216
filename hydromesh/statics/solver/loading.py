"""What a hull carries, and which of its spaces are open to the water."""

from dataclasses import dataclass
from functools import cached_property

from hydromesh.geometry.mesh.triangle_mesh import Mesh, Point
from hydromesh.statics.solver.wave import Wave

GRAVITY = 9.81


@dataclass(frozen=True, eq=False)
class Tank:
    name: str
    mesh: Mesh
    density: float  # kg/m³

    @cached_property
    def filled(self) -> dict[float, tuple[float, Point]]:
        """The liquid's volume and centre at each fill that has been solved."""
        return {}


@dataclass(frozen=True, eq=False)
class Liquid:
    """The contents of a tank, free to move."""

    tank: Tank
    volume: float
    centre: Point  # with the hull upright

    @property
    def mass(self) -> float:
        return self.volume * self.tank.density / 1000

    @property
    def is_slack(self) -> bool:
        """A full or an empty tank is a solid mass."""
        return 1e-9 < self.volume / self.tank.mesh.volume < 1 - 1e-9


@dataclass(frozen=True, eq=False)
class Space:
    """A volume inside the hull that can be flooded."""

    name: str
    mesh: Mesh
    permeability: float = 1.0


@dataclass(frozen=True, eq=False)
class Loading:
    """A mass in tonnes and its centre, both counting the liquids as they lie upright."""

    mass: float
    cog: Point
    water: float = 1000.0  # kg/m³
    liquids: tuple[Liquid, ...] = ()
    flooded: tuple[Space, ...] = ()  # no two overlap
    wave: Wave | None = None  # None: still water

    @property
    def volume(self) -> float:
        """The water that must be displaced."""
        return 1000 * self.mass / self.water

    @property
    def weight(self) -> float:
        """In kN."""
        return self.mass * GRAVITY
