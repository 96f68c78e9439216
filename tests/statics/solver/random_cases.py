"""Random hulls, loads and poses, and a cut by manifold3d to hold the solver against."""

from dataclasses import dataclass
from typing import NamedTuple

import manifold3d
import numpy as np
from scipy.optimize import brentq, minimize

import hydromesh as hm
from hydromesh.geometry.mesh.primitives import box, cylinder
from tests.builders import hull_of


@dataclass(frozen=True)
class Case:
    meshes: list
    fraction: float  # of the capacity
    cog: tuple
    toward: float
    heel: float
    fixed_trim: float | None


def random_case(seed):
    """A union of boxes and tubes. Half are on a grid, so that faces touch and line up."""
    rng = np.random.default_rng(seed)
    on_grid = rng.random() < 0.5

    def draw(low, high):
        values = rng.uniform(low, high)
        return np.round(2 * values) / 2 if on_grid else values

    meshes = []
    for _ in range(rng.integers(1, 6)):
        corner, size = draw([-4, -4, 0], [4, 4, 1]), draw([1, 0.5, 0.5], [12, 5, 2.5])
        if rng.random() < 0.6:
            meshes.append(box(*zip(corner, corner + size, strict=True)))
        else:
            axis = np.eye(3)[rng.integers(3)] if on_grid else rng.normal(size=3) * (1, 0.4, 0.2)
            end = corner + size[0] * axis / np.linalg.norm(axis)
            meshes.append(cylinder(corner, end, size[2], sides=24))
    points = np.concatenate([mesh.vertices for mesh in meshes])
    low, high = points.min(axis=0), points.max(axis=0)
    spread = rng.choice([0, 0.1, 0.7]) * rng.uniform(-1, 1, 3) + (0, 0, rng.uniform(-0.7, 1.2))
    edge = 10 ** rng.uniform(-3, -1)
    is_round = rng.random() < 0.3
    return Case(
        meshes,
        fraction=rng.choice([edge, 1 - edge, rng.uniform(0.1, 0.9), 0.5], p=[0.2, 0.2, 0.5, 0.1]),
        cog=tuple((low + high) / 2 + spread * (high - low)),
        toward=45.0 * rng.integers(8) if is_round else rng.uniform(0, 360),
        heel=45.0 * rng.integers(-4, 5) if is_round else rng.uniform(-1, 1) * rng.choice([30, 180]),
        fixed_trim=rng.choice([0, rng.uniform(-60, 60)]) if rng.random() < 0.4 else None,
    )


def lever_by_manifold(solid, volume, cog, toward, heel, trim):
    """From B to G in the earth's axes, by turning the solid and slicing it."""
    turn, roll, pitch = np.radians([toward - 90, heel, trim])
    c, s = np.cos, np.sin
    rz = np.array([[c(turn), -s(turn), 0], [s(turn), c(turn), 0], [0, 0, 1]])
    rx = np.array([[1, 0, 0], [0, c(roll), -s(roll)], [0, s(roll), c(roll)]])
    ry = np.array([[c(pitch), 0, s(pitch)], [0, 1, 0], [-s(pitch), 0, c(pitch)]])
    rotation = ry @ rx @ rz
    turned = solid.transform(np.column_stack([rotation, np.zeros(3)]))
    low, high = turned.bounding_box()[2::3]

    def wet(level):
        return turned.trim_by_plane((0, 0, -1), -level)

    level = brentq(lambda it: wet(it).volume() - volume, low - 1e-6, high + 1e-6, xtol=1e-13)
    mesh = wet(level).to_mesh64()
    corners = np.array(mesh.vert_properties)[np.array(mesh.tri_verts, dtype=int)]
    volumes = np.linalg.det(corners)
    return rotation @ cog - volumes @ corners.sum(axis=1) / (4 * volumes.sum())


def as_manifold(meshes):
    solids = [manifold3d.Mesh64(it.vertices, it.faces.astype(np.uint64)) for it in meshes]
    return manifold3d.Manifold.batch_boolean(
        [manifold3d.Manifold(it) for it in solids], manifold3d.OpType.Add
    )


def envelope(case, hull):
    """The union, with any cup between its parts that a lid at the hull's dry rim would seal."""
    solid = as_manifold(case.meshes)
    low, high = np.reshape(solid.bounding_box(), (2, 3))
    for part in hull.parts[len(case.meshes) :]:
        lid = part.mesh.bounds[1, 2] - 1e-8
        around = as_manifold([box(*zip(low - 1, (*high[:2] + 1, lid), strict=True))])
        for space in sorted((around - solid).decompose(), key=lambda it: it.volume())[:-1]:
            if abs(space.bounding_box()[5] - lid) < 1e-9:
                solid += space
    return solid


def capsizes_by_manifold(solid, volume, cog):
    """Let go upright, does it roll past 90°? G sinks toward B, a few degrees at a time."""

    def height_and_slope(angles):
        lever = lever_by_manifold(solid, volume, cog, 90, *np.degrees(angles))
        return lever[2], np.array([lever[1] * np.cos(angles[1]), -lever[0]])

    # The start is a little off upright, where symmetry could hold it in an unstable balance.
    angles, reach = np.array([1e-3, 1e-4]), np.radians(3)
    for _ in range(200):
        bounds = np.column_stack([angles - reach, angles + reach])
        options = {"ftol": 1e-13, "gtol": 1e-8}
        lowest = minimize(height_and_slope, angles, jac=True, bounds=bounds, options=options)
        if np.cos(lowest.x).prod() < 1e-4:
            return True
        if np.abs(lowest.jac).max() < 1e-4 or np.abs(lowest.x - angles).max() < 1e-6:
            return False
        angles = lowest.x
    raise AssertionError("the descent did not end")


def tips_by_manifold(solid, volume, cog, toward):
    """Held at no heel, does it trim on and on, to within 1° of the solver's limit of 85°?"""

    def moment(trim):
        return lever_by_manifold(solid, volume, cog, toward, 0, trim)[0]

    side = np.sign(moment(1e-3))
    return all(side * moment(side * trim) > 0 for trim in range(1, 85))


def branch_ends_by_manifold(solid, volume, cog, toward, heel, trim, onward):
    """Is it balanced in this pose, yet with no stable trim near it 0.01° of heel further on?"""

    def moment(heel, trim):
        return lever_by_manifold(solid, volume, cog, toward, heel, trim)[0]

    near = np.array([moment(heel + 0.01 * onward, trim + it) for it in np.linspace(-0.1, 0.1, 6)])
    is_held = ((near[:-1] > 0) & (near[1:] < 0)).any()
    return abs(moment(heel, trim)) < 1e-5 and (abs(trim) > 84.9 or not is_held)


class Refusal(NamedTuple):
    kind: str
    confirmed: bool  # by manifold3d, if it was asked


def curve_error(case, confirm=True):
    """The error of GZ, and of a free trim's balance, in breadths; or the refusal."""
    hull = hull_of(*case.meshes)
    solid = envelope(case, hull)
    mass = case.fraction * solid.volume()
    pose = {"heel": [case.heel], "toward": case.toward, "fixed_trim": case.fixed_trim}
    try:
        curve = hm.gz_curve(hull, mass=mass, cog=case.cog, **pose)
    except hm.CapsizesError:
        return Refusal("capsizes", confirm and tips_by_manifold(solid, mass, case.cog, case.toward))
    except hm.ConvergenceError:
        return Refusal("not converged", False)
    if not len(curve.heel):
        assert any("ends at" in note for note in curve.notes)
        onward, end = np.sign(case.heel), curve.traced[int(case.heel > 0)]
        # The curve has no row at its end.
        (trim,) = np.degrees(curve._levers.at(0, np.radians([end * (1 - 1e-12)])).trim)
        ends = branch_ends_by_manifold(solid, mass, case.cog, case.toward, end, trim, onward)
        return Refusal("the stable branch ends", ends)
    lever = lever_by_manifold(solid, mass, case.cog, case.toward, case.heel, curve.trim[0])
    unbalanced = abs(lever[0]) if case.fixed_trim is None else 0
    return max(abs(lever[1] - curve.gz[0]), unbalanced) / hull.mesh.size[1]


def rest_error(case, confirm=True):
    """How far G is from lying over B at rest, in breadths; or the refusal."""
    hull = hull_of(*case.meshes)
    solid = envelope(case, hull)
    mass = case.fraction * solid.volume()
    try:
        rest = hm.float_position(hull, mass=mass, cog=case.cog)
    except hm.CapsizesError:
        return Refusal("capsizes", confirm and capsizes_by_manifold(solid, mass, case.cog))
    except hm.ConvergenceError:
        return Refusal("not converged", False)
    assert rest.gm_least_m > -1e-5
    lever = lever_by_manifold(solid, mass, case.cog, 90, rest.heel_deg, rest.trim_deg)
    return np.abs(lever[:2]).max() / hull.mesh.size[1]
