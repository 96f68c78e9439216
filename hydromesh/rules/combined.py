"""Wind and crowd together: how far it heels, and how near the water the lowest corner comes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from hydromesh.analysis.heeling import SteadyHeel
from hydromesh.analysis.load_cases import LoadCases
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints, Point, as_point
from hydromesh.message import Doubt, Message
from hydromesh.rules.bearings import worst_bearings
from hydromesh.rules.records import Check
from hydromesh.statics.solver.equilibrium import tilt


@dataclass(frozen=True)
class WindAndCrowd:
    """On the bearing that leaves the least freeboard. The rest is None if it capsizes there.

    Attributes:
        toward_deg: That bearing.
        moment_knm: Of both together.
        heel_deg, tilt_deg: The heel toward the bearing; heel and trim together.
        freeboard_m, lowest_corner_m: The least height of the deck edge above the water, and
            where.
        opening_clearance_m: That of the openings and open rims.
    """

    toward_deg: float
    moment_knm: float
    heel_deg: float | None = None
    tilt_deg: float | None = None
    freeboard_m: float | None = None
    lowest_corner_m: Point | None = None
    opening_clearance_m: float | None = None


def wind_and_crowd(load_cases: LoadCases, directions: Sequence[float] | None) -> list[WindAndCrowd]:
    """For each case. No rule limits it, so it is reported and not judged."""
    downflooding, centre = load_cases.downflooding, load_cases.design.hull.mesh.centre

    def evaluate(case: Ints, toward: Floats) -> list[list[Check]]:
        heeled = SteadyHeel(load_cases, case, toward, wind=True, crowd=True)
        moment, (poses, holds) = heeled.moments.sum(axis=0), heeled.steady
        freeboard, clearance = (
            poses.clearance(downflooding.deck),
            poses.clearance(downflooding.openings),
        )
        corners, tilts = (
            downflooding.deck[(poses.up @ downflooding.deck.T).argmin(axis=1)],
            tilt(poses),
        )
        found = [
            WindAndCrowd(
                float(toward[i]),
                float(moment[i]),
                math.degrees(poses.heel[i]),
                math.degrees(tilts[i]),
                float(freeboard[i]),
                as_point(centre + corners[i]),
                float(clearance[i]) if len(downflooding.openings) else None,
            )
            if holds[i]
            else WindAndCrowd(float(toward[i]), float(moment[i]))
            for i in range(len(case))
        ]
        return [[Check("", "", it.freeboard_m, ">=", 0, details={"found": it})] for it in found]

    return [it[0].details["found"] for it in worst_bearings(load_cases, directions, evaluate)]


def combined_doubts(both: WindAndCrowd | None) -> list[Doubt]:
    if both and both.freeboard_m is None:
        return [Doubt("wind_and_crowd", Message("Wind and crowd together capsize it."))]
    if both and min(both.freeboard_m or 0, both.opening_clearance_m or 0) < 0:
        text = Message("Wind and crowd together put the deck edge or an opening under.")
        return [Doubt("wind_and_crowd", text)]
    return []
