"""Turn a design in plan, since the hand formulas are for floats that lie along x and y."""

from dataclasses import replace
from typing import Any

import numpy as np

from hydromesh.design.model import Design
from hydromesh.geometry.mesh.triangle_mesh import Floats, Mesh, as_point


def turned(design: Design, turn: Floats) -> Design:
    """The rows of `turn` become x, y and z. Only what the formulas read is kept true."""
    from shapely.affinity import affine_transform

    def point(at: Any) -> Any:
        return None if at is None else as_point(turn @ np.asarray(at))

    def solid(thing: Any) -> Any:
        return replace(thing, mesh=Mesh(thing.mesh.vertices @ turn.T, thing.mesh.faces))

    parts = tuple(replace(solid(it), rim=it.rim @ turn.T) for it in design.hull.parts)
    people, in_plan = design.people, [*turn[:2, :2].ravel(), 0, 0]
    return replace(
        design,
        hull=replace(solid(design.hull), parts=parts),
        superstructure=tuple(
            replace(it, triangles=it.triangles @ turn.T) for it in design.superstructure
        ),
        masses=tuple(replace(it, at=point(it.at)) for it in design.masses),
        tanks=tuple(map(solid, design.tanks)),
        openings=tuple(replace(it, at=point(it.at)) for it in design.openings),
        decks=tuple(replace(it, plan=affine_transform(it.plan, in_plan)) for it in design.decks),
        deck_edge=design.deck_edge and tuple(map(point, design.deck_edge)),
        people=people and people.model_copy(update={"at": point(people.at)}),
        given_cog=point(design.given_cog),
    )
