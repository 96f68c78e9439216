"""Where water gets in: the deck edge, open rims and declared openings."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.geometry.hull.deck_edge import outermost
from hydromesh.geometry.hull.model import Hull
from hydromesh.geometry.mesh.triangle_mesh import Floats, Point
from hydromesh.statics.solver.solutions import Solutions


@dataclass(frozen=True, eq=False)
class DownfloodingPoints:
    """Points from the hull's centre. An open rim is in all three sets."""

    deck: Floats  # freeboard counts to these
    openings: Floats
    flooding: Floats  # the openings, or the deck edge where none is declared
    notes: tuple[str, ...]


def downflooding_points(
    hull: Hull,
    upright: Solutions,
    openings: Sequence[Point] = (),
    deck_edge: Sequence[Point] | None = None,
) -> DownfloodingPoints:
    """`upright` holds the waterlines in question: a ledge above any of them is deck after all."""
    centre = hull.mesh.centre
    if deck_edge is None:
        ledges = hull.deck.ledges
        is_dry = ledges[:, 2] - centre[2] >= upright.levels[:, 0].min()
        edge = np.concatenate([hull.deck.points, ledges[is_dry]])
    else:
        edge = np.array(deck_edge, dtype=float)
    deck = outermost(np.concatenate([edge, hull.rim]) - centre)
    holes = outermost(np.concatenate([np.reshape(openings, (-1, 3)), hull.rim]) - centre)
    notes = hull.deck.notes if deck_edge is None else ()
    return DownfloodingPoints(deck, holes, holes if len(openings) else deck, notes)
