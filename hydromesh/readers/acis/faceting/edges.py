"""Edges become polylines. Each is divided once, so both its faces get the same points."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from hydromesh import input_limits
from hydromesh.geometry.mesh.triangle_mesh import Bools, Floats
from hydromesh.readers.acis.errors import DamagedError, MeshingError
from hydromesh.readers.acis.faceting.spline_grid import SplineGrid, spline_grids
from hydromesh.readers.acis.geometry.curves import Ellipse, SplineCurve
from hydromesh.readers.acis.geometry.frames import wrapped
from hydromesh.readers.acis.geometry.spline_surface import SplineSurface
from hydromesh.readers.acis.geometry.surfaces import AnalyticSurface, Plane, Torus, with_poles_clear
from hydromesh.readers.acis.topology import Edge, Face, Loop, Lump

STEPS_PER_TURN = 360  # a circle loses 0.005% of its area
_LEAST_STEPS_PER_ARC = 8
_BISECTIONS = 12
_MOST_FACES_PER_EDGE = 16
_MOST_POINTS_PER_EDGE = 500_000


@dataclass(frozen=True, eq=False)
class Wireframe:
    """A lump's faces with their edges divided."""

    faces: list[Face]
    polylines: dict[Edge, Floats]
    tolerance: float  # how far a point may lie from the curve or surface that it belongs to
    refinement: int  # how many times finer than usual
    grids: dict[SplineSurface, SplineGrid]

    def along(self, edge: Edge, against: bool) -> Floats:
        return self.polylines[edge][:: -1 if against else 1]

    def ring(self, loop: Loop) -> Floats:
        """A loop's points, without a repeat of the first."""
        runs = [self.along(*use) for use in loop]
        if [run[0].tolist() for run in runs[1:] + runs[:1]] != [run[-1].tolist() for run in runs]:
            raise DamagedError("the edges of a face do not meet")
        return np.concatenate([run[:-1] for run in runs])


def divide_edges(lump: Lump, refinement: int) -> Wireframe:
    step = 2 * np.pi / (STEPS_PER_TURN * refinement)
    edges = dict.fromkeys(edge for face in lump.faces for loop in face.loops for edge, _ in loop)
    seeds, room = {}, input_limits.TRIANGLES
    for edge in edges:
        seeds[edge] = _initial_parameters(edge, step, refinement, lump.world)
        if (room := room - len(seeds[edge])) < 0:
            raise MeshingError(f"its edges need more than {input_limits.TRIANGLES:,} points")
    rough = {edge: edge.curve.points(seeds[edge]) if edge.curve else edge.ends for edge in edges}
    grids = spline_grids(lump.faces, rough, refinement)
    tolerance = _tolerance(list(rough.values()), max((it.fit for it in grids), default=0.0))
    faces = [_turn_sphere(face, rough, lump.world) for face in lump.faces]
    beside: dict[Edge, list[AnalyticSurface | SplineGrid]] = {edge: [] for edge in edges}
    for face in faces:
        for edge, uses in Counter(edge for loop in face.loops for edge, _ in loop).items():
            if not isinstance(face.surface, SplineSurface):
                beside[edge].append(face.surface)
            elif uses == 1:  # a seam gets no facets
                beside[edge].append(grids[face.surface])
    polylines = {edge: _divide(edge, seeds[edge], beside[edge], step, tolerance) for edge in edges}
    return Wireframe(faces, polylines, tolerance, refinement, grids)


def at_pole(surface: AnalyticSurface, points: Floats, tolerance: float) -> Bools:
    """Which points are where the angle about the axis means nothing."""
    poles = np.empty((0, 3)) if isinstance(surface, Plane) else surface.poles
    return (np.linalg.norm(points[:, None] - poles, axis=2) < tolerance / 20).any(axis=1)


def _tolerance(polylines: list[Floats], fit: float) -> float:
    """Room for tolerant edges, the fit of spline surfaces, and writers that keep six digits."""
    if not polylines:
        return 0.0
    points = np.concatenate(polylines)
    size = np.linalg.norm(np.ptp(points, axis=0))
    digits = min(1e-5 * np.abs(points).max(), 2e-3 * size)
    return float(2e-4 * size + digits + min(2 * fit, 2e-2 * size))


def _turn_sphere(face: Face, rough: dict[Edge, Floats], world: Floats) -> Face:
    if not (isinstance(face.surface, Torus) and face.surface.major == 0 and face.loops):
        return face
    boundary = np.concatenate([rough[edge] for loop in face.loops for edge, _ in loop])
    return replace(face, surface=with_poles_clear(face.surface, boundary, world))


def _initial_parameters(edge: Edge, step: float, refinement: int, world: Floats) -> Floats:
    """Rising parameters of the points that the edge has whatever its faces are."""
    if edge.curve is None:
        return np.empty(0)
    first, last = edge.ends[:: -1 if edge.reversed_sense else 1]
    if isinstance(edge.curve, SplineCurve):
        low, high = _spline_limits(edge.curve, first, last, edge.limits)
        period = edge.curve.period
        knots = low + (np.unique(edge.curve.knots) - low) % period
        breaks = _merged(np.array([low, high]), knots, 1e-6 * (high - low))
        return np.append(np.linspace(breaks[:-1], breaks[1:], 4, endpoint=False).T, high)
    low = edge.curve.locate(first)
    sweep = (edge.curve.locate(last) - low) % (2 * np.pi)
    sweep = sweep if sweep > 1e-9 else 2 * np.pi
    step = min(step, sweep / (_LEAST_STEPS_PER_ARC * refinement))
    extremes = low + (edge.curve.extremes(world) - low) % (2 * np.pi)
    fixed = _merged(np.array([low, low + sweep]), extremes, step / 20)
    regular = step * np.arange(np.ceil(low / step), (low + sweep) / step)
    return _merged(fixed, regular, step / 4)


def _merged(fixed: Floats, extra: Floats, clearance: float) -> Floats:
    """Add to `fixed` those extra values that lie between its ends and crowd no other."""
    extra = np.sort(extra[(extra > fixed[0]) & (extra < fixed[-1])])
    extra = extra[np.diff(extra, prepend=-np.inf) > clearance]
    clear = np.abs(extra[:, None] - fixed).min(axis=1) > clearance
    return np.sort(np.concatenate([fixed, extra[clear]]))


def _spline_limits(
    spline: SplineCurve, first: Floats, last: Floats, stored: Floats | None
) -> tuple[float, float]:
    size = np.linalg.norm(np.ptp(spline.points(spline.knots), axis=0))
    if stored is not None and 0 < np.ptp(stored) <= spline.period * (1 + 1e-9):
        low, high = np.sort(stored)
        if np.abs(spline.points(np.sort(stored)) - [first, last]).max() < 1e-4 * size:
            return low, high
    low, high = spline.locate(first), spline.locate(last)
    if high - low > 1e-9 * spline.period:
        return low, high
    if np.ptp(spline.points(spline.knots[[0, -1]]), axis=0).max() > 1e-4 * size:
        raise DamagedError("an edge runs against its curve")
    sweep = high + spline.period - low  # on a closed curve, past its start
    return low, low + (sweep if sweep > 1e-9 * spline.period else spline.period)


def _divide(
    edge: Edge,
    seed: Floats,
    beside: Sequence[AnalyticSurface | SplineGrid],
    step: float,
    tolerance: float,
) -> Floats:
    grids = [it for it in beside if isinstance(it, SplineGrid)]
    surfaces = [it for it in beside if not isinstance(it, SplineGrid)]
    curve = edge.curve
    if curve is None and not grids:
        return edge.ends
    if len(beside) > _MOST_FACES_PER_EDGE and (grids or isinstance(curve, SplineCurve)):
        raise DamagedError("too many faces meet at an edge")

    def evaluate(at: Floats) -> Floats:
        if curve is None:
            return edge.ends[0] + np.outer(at, edge.ends[1] - edge.ends[0])
        exact = isinstance(curve, Ellipse) or not surfaces
        return curve.points(at) if exact else _projected(curve.points(at), surfaces, tolerance)

    if curve is None:
        parameters = np.linspace(0, 1, _LEAST_STEPS_PER_ARC + 1)
        points = evaluate(parameters)
    else:
        is_spline = isinstance(curve, SplineCurve)
        parameters, points = _bisected(evaluate, is_spline, seed, surfaces, step, tolerance)
    for grid in grids:
        parameters, points = grid.divide_chords(evaluate, parameters, points, tolerance)
    points = points[:: -1 if curve and edge.reversed_sense else 1]
    if np.linalg.norm(points[[0, -1]] - edge.ends, axis=1).max() > tolerance:
        raise DamagedError("an edge does not reach its corners")
    points[[0, -1]] = edge.ends
    return points


def _bisected(
    evaluate: Callable[[Floats], Floats],
    is_spline: bool,
    parameters: Floats,
    surfaces: Sequence[AnalyticSurface],
    step: float,
    tolerance: float,
) -> tuple[Floats, Floats]:
    """Halve the chords that pass too far round a surface or round a bend of a spline."""
    points = evaluate(parameters)
    for _ in range(_BISECTIONS):
        halves = (parameters[:-1] + parameters[1:]) / 2
        middles = evaluate(halves)
        long = _bent(points, middles, step, tolerance) & is_spline
        for surface in surfaces:
            long |= _turns(surface, points, tolerance) > 1.3 * step
        if not long.any():
            break
        if len(points) > _MOST_POINTS_PER_EDGE:
            raise MeshingError("an edge is too intricate")
        places = np.flatnonzero(long) + 1
        parameters = np.insert(parameters, places, halves[long])
        points = np.insert(points, places, middles[long], axis=0)
    return parameters, points


def _bent(points: Floats, middles: Floats, step: float, tolerance: float) -> Bools:
    chords = np.diff(points, axis=0)
    lengths = np.linalg.norm(chords, axis=1)
    areas = np.linalg.norm(np.cross(chords, middles - points[:-1]), axis=1)
    return (areas > lengths**2 * step / 6) & (lengths > tolerance / 10)


def _turns(surface: AnalyticSurface, points: Floats, tolerance: float) -> Floats:
    """The angle through which each chord passes on the surface."""
    if isinstance(surface, Plane):
        return np.zeros(len(points) - 1)
    turns = np.abs(wrapped(np.diff(surface.parameters(points), axis=0)))
    # A doubly curved face has wider cells than a cone, so its edges may be coarser too.
    angles = turns.max(axis=1) / 2 if isinstance(surface, Torus) else turns[:, 0]
    polar = at_pole(surface, points, tolerance)
    return np.where(polar[:-1] | polar[1:], 0.0, angles)


def _projected(points: Floats, surfaces: Sequence[AnalyticSurface], tolerance: float) -> Floats:
    """Move points of a stored spline, which is only a fit, onto the faces that meet there."""
    moved = points
    for _ in range(3):
        heights, normals = zip(*(surface.offsets(moved) for surface in surfaces), strict=True)
        jacobian = np.stack(normals, axis=1)
        # Damped, since faces that are tangent do not fix the point between them.
        gram = jacobian @ jacobian.transpose(0, 2, 1) + 1e-3 * np.eye(len(surfaces))
        pulls = np.linalg.solve(gram, np.stack(heights, axis=1)[:, :, None])
        moved = moved - (pulls * jacobian).sum(axis=1)
    if np.abs(moved - points).max() > 25 * tolerance:
        raise DamagedError("an edge lies off its faces")
    return moved
