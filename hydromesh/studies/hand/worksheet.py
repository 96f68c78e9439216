"""What a hand calculation starts from: the floats, the loading and the upright waterline."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydromesh.design.model import Design
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.statics.solver.loading import Loading
from hydromesh.studies.hand.floats import Float, floats_of, recognise
from hydromesh.studies.hand.heeled import Heeling, side_of
from hydromesh.studies.hand.turning import turned
from hydromesh.studies.hand.upright import Upright, upright


@dataclass(frozen=True)
class Figure:
    """A formula's number, the formula with its numbers put in, and where it stops holding."""

    value: float | None
    working: str = ""
    holds: str = ""


@dataclass(frozen=True, eq=False)
class Worksheet:
    """All is turned about the origin until the hull lies along x. Bearings count from its bow."""

    design: Design
    loading: Loading
    condition: str
    floats: tuple[Float, ...]
    turn: Floats  # a point @ this is back in the drawing's axes

    @classmethod
    def of(cls, design: Design, condition: str) -> "Worksheet":
        turn = design.hull.axes.turn
        own = turned(design, turn) if design.hull.axes.forward else design
        return cls(own, own.loading(condition), condition, floats_of(own.hull), turn)

    @cached_property
    def rest(self) -> Upright:
        return upright(self.floats, self.loading.volume)

    @cached_property
    def deck(self) -> Floats:
        """The points that freeboard counts to."""
        given = self.design.deck_edge
        if given is not None:
            return np.vstack([given, self.design.hull.rim])
        # A float wholly under water, such as a keel, has no deck.
        dry = [it for it in self.floats if it.top >= self.rest.level] or self.floats
        return np.vstack([*(it.edge(it.top) for it in dry), self.design.hull.rim])

    @property
    def downflooding(self) -> Floats:
        """Where water comes in: the openings, or the deck edge if there are none."""
        openings = [it.at for it in self.design.openings]
        return np.vstack([openings, self.design.hull.rim]) if openings else self.deck

    @cached_property
    def _surfaces(self) -> list[tuple[float, Upright]]:
        """The density in t/m³ and the surface of the liquid in each slack tank."""
        return [
            (it.tank.density / 1000, upright([recognise(it.tank.mesh)], it.volume))
            for it in self.loading.liquids
            if it.volume < it.tank.mesh.volume * (1 - 1e-9)
        ]

    def heeling(self, toward: float) -> Heeling:
        moment = sum(rho * sum(it.inertia(side_of(toward))) for rho, it in self._surfaces)
        return Heeling(self.rest, np.array(self.loading.cog), toward, moment / self.loading.mass)

    @cached_property
    def slope(self) -> Floats | None:
        """The water's rise along x and y at rest, as offset over GM; None if it is unstable."""
        ways = self.heeling(0), self.heeling(270)
        if min(it.gm for it in ways) <= 0:
            return None
        return np.array([it.offset / it.gm for it in ways])

    def water_at(self, points: Floats) -> Floats:
        """The z of the water at rest over points in plan."""
        slope = np.zeros(2) if self.slope is None else self.slope
        return self.rest.level + (points[..., :2] - self.rest.flotation[:2]) @ slope
