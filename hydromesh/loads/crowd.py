"""People who all go to one side: how far they walk, and how high they climb."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.design.model import Design
from hydromesh.geometry.hull.axes import convex_outline
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.statics.solver.loading import GRAVITY, Loading
from hydromesh.statics.solver.pose import direction

STANDING_HEIGHT = 1.0  # m, of a person's centre above the deck


@dataclass(frozen=True, eq=False)
class Crowd:
    """Arrays have a row for each loading and bearing."""

    mass: Floats  # t, with the condition's factor
    offset: Floats  # m toward the bearing, from where they stood
    rise: Floats  # m, of the whole G, where they climb to a higher deck

    @property
    def moment(self) -> Floats:
        """In kN·m."""
        return GRAVITY * self.mass * self.offset


class CrowdPlaces:
    """Where the people of one design can stand."""

    def __init__(self, design: Design) -> None:
        import shapely

        self._design = design
        # The corners of each place in plan, and the height of a person's centre there.
        self.places = [
            (shapely.get_coordinates(deck.plan.convex_hull), deck.z + STANDING_HEIGHT)
            for deck in design.decks
        ]
        self.notes: list[str] = []
        people = design.people
        if people and people.count and people.offset is None and not design.decks:
            self._guess(design)

    def _guess(self, design: Design) -> None:
        edge = design.downflooding().deck + design.hull.mesh.centre
        drawn = [edge, *(part.triangles.reshape(-1, 3) for part in design.superstructure)]
        self.places = [(convex_outline(np.vstack(drawn)[:, :2]), -np.inf)]
        self.notes.append(
            Message(
                "No [[deck]] and no offset is given, so the people crowd to the farthest of the "
                "deck edge and the superstructure's outline."
            )
        )

    def crowd(
        self, conditions: Sequence[str], loadings: Sequence[Loading], toward: Floats, gm: Floats
    ) -> Crowd:
        """All at the edge of the place where they heel it most. `gm` is toward each bearing."""
        design, side = self._design, direction(np.radians(toward))[:, :2]
        cog = np.array([it.cog for it in loadings])
        aboard = {name: design.people_aboard(name) for name in dict.fromkeys(conditions)}
        mass = np.array([aboard[name][0] for name in conditions])
        start = np.array([aboard[name][1] or at for name, at in zip(conditions, cog, strict=True)])
        reaches = [((side @ corners.T).max(axis=1), z) for corners, z in self.places]
        if design.people and design.people.offset is not None:
            reaches.append(((side * cog[:, :2]).sum(axis=1) + design.people.offset, -np.inf))
        if not reaches:
            return Crowd(mass, np.zeros(len(mass)), np.zeros(len(mass)))
        share, stood = mass / [it.mass for it in loadings], (side * start[:, :2]).sum(axis=1)
        offsets = np.array([np.maximum(reach - stood, 0) for reach, _ in reaches])
        rises = np.array([share * np.maximum(z - start[:, 2], 0) for _, z in reaches])
        worst = ((offsets + 1e-9) / np.maximum(gm - rises, 1e-12)).argmax(axis=0)
        each = np.arange(len(mass))
        return Crowd(mass, offsets[worst, each], rises[worst, each])
