"""The box formulas for the loads on a wave, between two floats, at the piles and aground."""

import math

import numpy as np

from hydromesh.design.items import MassItem
from hydromesh.formatting import term
from hydromesh.geometry.mesh.triangle_mesh import Mesh
from hydromesh.statics.solver.loading import GRAVITY
from hydromesh.studies.hand.worksheet import Figure, Worksheet

_WALL_SIDED = "a wall-sided box, on a wave of its own length"


def berth_figures(sheet: Worksheet, items: tuple[MassItem, ...]) -> dict[str, Figure]:
    """Those that the design gives the inputs for. `items` are in the drawing's axes."""
    design, found = sheet.design, {}
    density, length, area = design.water / 1000, design.hull.axes.length, sheet.rest.area
    if height := design.site.wave_height:
        load = density * GRAVITY * area / length * height
        numbers = (
            f"{term(density)} × {GRAVITY} × {term(area / length)} × {term(height)} × {term(length)}"
        )
        found["wave_bending_knm"] = Figure(
            load * length**2 / (4 * math.pi**2),
            f"M = ρ·g·B·h·L²/(4π²) = {numbers}²/(4π²)",
            _WALL_SIDED,
        )
        found["wave_shear_kn"] = Figure(
            load * length / (4 * math.pi), f"V = ρ·g·B·h·L/(4π) = {numbers}/(4π)", _WALL_SIDED
        )
    if design.asks_for_strength and is_twin(sheet):
        found["cross_bending_knm"] = _between_floats(sheet, items)
    if (depth := design.site.depth) is not None:
        draft = sheet.rest.level - design.hull.bounds[0, 2]
        found["clearance_m"] = Figure(
            max(depth - draft, 0),
            f"h = max(D − d, 0) = max({term(depth)} − {term(draft)}, 0)",
            "level",
        )
        found["ground_reaction_t"] = Figure(
            density * area * max(draft - depth, 0),
            f"R = ρ·A_w·max(d − D, 0) = {term(density)} × {term(area)} × "
            f"{term(max(draft - depth, 0))}",
            "wall-sided, and sitting level",
        )
    return found


def pile_figure(pressure: float, area: float, count: int) -> Figure:
    working = f"F = p·A/n = {term(pressure / 1000, 5)} × {term(area, 2)} / {count}"
    return Figure(pressure * area / 1000 / count, working, "no turning moment")


def is_twin(sheet: Worksheet) -> bool:
    """Two floats side by side."""
    if len(sheet.floats) != 2:
        return False
    one, other = sheet.floats
    return bool(abs(one.centre[1] - other.centre[1]) >= (one.size[1] + other.size[1]) / 2)


def _between_floats(sheet: Worksheet, items: tuple[MassItem, ...]) -> Figure:
    one, other = (it.centre[1] for it in sheet.floats)
    apart, middle, arms = abs(one - other), (one + other) / 2, []
    for item in items:
        (x0, x1), (y0, y1) = (it or (at, at) for it, at in zip(item.spread, item.at, strict=False))
        points = np.array([(x0, y0, 0), (x1, y1, 0), (x0, y1, 0), (x1, y0, 0)])
        if item.extent is not None:
            points = (
                item.extent.vertices
                if isinstance(item.extent, Mesh)
                else item.extent.reshape(-1, 3)
            )
        half, off = np.ptp(points @ sheet.turn[1]) / 2, abs(item.at @ sheet.turn[1] - middle)
        arms.append(off if off >= half else (half**2 + off**2) / (2 * half))
    arm, weight = np.average(arms, weights=[it.mass for it in items]), sheet.loading.weight
    return Figure(
        float(weight / 2 * (apart / 2 - arm)),
        f"M = (W/2)·(s/2 − y) = {term(weight, 2)}/2 × ({term(apart)}/2 − {term(arm)})",
        "equal floats, and each mass even over its width",
    )
