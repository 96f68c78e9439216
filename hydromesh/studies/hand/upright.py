"""Floats at a level waterline: rectangles, circular segments and parallel axes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.studies.hand.floats import Float


@dataclass(frozen=True, eq=False)
class Upright:
    """Arrays have a row for each float. `side` is a unit vector in plan, to the low side."""

    floats: Sequence[Float]
    level: float
    volumes: Floats
    centres: Floats  # of each one's wet volume
    areas: Floats  # of the waterplane
    inertias: Floats  # ∫x² dA and ∫y² dA of each waterplane, about its own centre
    wetted: Floats

    @property
    def volume(self) -> float:
        return float(self.volumes.sum())

    @property
    def area(self) -> float:
        return float(self.areas.sum())

    @property
    def buoyancy(self) -> Floats:
        return self.volumes @ self.centres / self.volume

    @property
    def flotation(self) -> Floats:
        plan = self.areas @ self.centres[:, :2] / self.area if self.area else self.buoyancy[:2]
        return np.append(plan, self.level)

    def inertia(self, side: Floats) -> tuple[float, float]:
        """The two sums of I = Σ I_own + Σ area·offset²."""
        offsets = (self.centres - self.flotation)[:, :2] @ side
        return float((self.inertias @ side**2).sum()), float(self.areas @ offsets**2)

    def bm(self, side: Floats) -> float:
        return sum(self.inertia(side)) / self.volume


def upright(floats: Sequence[Float], volume: float) -> Upright:
    """At the waterline that cuts off a volume, or awash if they hold less."""
    low, high = min(it.bottom for it in floats), max(it.top for it in floats)
    for _ in range(60):
        level = (low + high) / 2
        if sum(_wet(it, level)[0] for it in floats) < volume:
            low = level
        else:
            high = level
    table = np.array([_wet(it, high) for it in floats])
    centres = np.array([(*it.centre[:2], it.bottom) for it in floats])
    centres[:, 2] += table[:, 1]
    return Upright(floats, high, table[:, 0], centres, table[:, 2], table[:, 3:5], table[:, 5])


def half_angle(tube: Float, level: float) -> float:
    """φ of the wet segment, in radians: cos φ = 1 − d/r."""
    return math.acos(min(max(1 - 2 * (level - tube.bottom) / tube.size[2], -1), 1))


def _wet(body: Float, level: float) -> tuple[float, ...]:
    """Volume, its centre above the bottom, waterplane area, ∫x² dA, ∫y² dA and wetted area."""
    length, breadth, depth = body.size.tolist()
    draft = min(level - body.bottom, depth)
    if draft <= 0:
        return (0.0,) * 6
    is_cut = level <= body.top
    if body.kind == "tube":
        radius, run, phi = depth / 2, float(body.size[body.axis]), half_angle(body, level)
        segment = radius**2 * (phi - math.sin(phi) * math.cos(phi))
        chord = 2 * radius * math.sin(phi) * is_cut
        height = radius - chord**3 / (12 * segment) if segment > 0 else 0.0
        own = (chord * run**3 / 12, run * chord**3 / 12)[:: -1 if body.axis else 1]
        return run * segment, height, run * chord, *own, 2 * (radius * phi * run + segment)
    if body.kind == "drum":
        plan, girth, divisor = math.pi * length * breadth / 4, math.pi * breadth, 16
    else:
        plan, girth, divisor = length * breadth, 2 * (length + breadth), 12
    area = plan * is_cut
    own = (area * length**2 / divisor, area * breadth**2 / divisor)
    return plan * draft, draft / 2, area, *own, 2 * plan - area + girth * draft
