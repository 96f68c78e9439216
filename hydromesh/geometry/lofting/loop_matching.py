"""Decide which point of one station runs to which point of the next.

A place on a loop counts edges from its start: 2.5 is the middle of the third edge. A match is two
arrays of places, with every vertex of either loop among them. Shapes are compared after scaling
each to the unit square, so a hull that only narrows or shallows matches itself exactly.
"""

import numpy as np

from hydromesh.geometry.lofting.station_loop import (
    StationLoop,
    along,
    bends,
    cross,
    restarted,
    turns,
)
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

Match = tuple[Floats, Floats]
_MOST_CORNERS = 200
_FEW_BENDS = 6  # with both ends: an outline of flat panels, and no curve


def match_loops(a: StationLoop, b: StationLoop) -> Match:
    """Places that go once round both loops. On a closed loop they may run past its end."""
    if a.is_line:
        return match_loops(b, a)[::-1]
    if b.is_line:
        return _match_to_line(a, b)
    if a.symmetric and b.symmetric:
        s, t = _match_paths(_normalised(a.half), _normalised(b.half))
        return np.r_[s, a.edges - s[-2::-1]], np.r_[t, b.edges - t[-2::-1]]
    p, q = _normalised(a.points), _normalised(b.points)
    i, j = _common_start(p, q)
    s, t = _match_paths(restarted(p, i), restarted(q, j))
    return s + i, t + j


def _normalised(path: Floats) -> Floats:
    return (path - path.min(axis=0)) / np.ptp(path, axis=0)


def _match_to_line(loop: StationLoop, line: StationLoop) -> Match:
    """Each point runs to the line at its own share of the height, or of the breadth."""
    reach = (loop.points - loop.points[0]) @ (line.points[1] - line.points[0])
    return np.arange(len(reach), dtype=float), (reach - reach.min()) / (np.ptp(reach) or 1)


def _common_start(p: Floats, q: Floats) -> tuple[int, int]:
    """The pair of corners, or failing that of vertices, that lie nearest each other."""
    i, j = (_corners(np.vstack([loop[-2:-1], loop]))[0] - 1 for loop in (p, q))
    if not (len(i) and len(j)):
        i, j = np.arange(0, len(p) - 1, len(p) // 32 + 1), np.arange(len(q) - 1)
    distance = np.linalg.norm(p[i, None] - q[j], axis=2)
    row, column = np.unravel_index(distance.argmin(), distance.shape)
    return int(i[row]), int(j[column])


def _match_paths(p: Floats, q: Floats) -> Match:
    i, j = _match_corners(p, q)
    a, b = bends(p), bends(q)
    few_bends = max(len(a), len(b)) <= _FEW_BENDS
    fades = max(len(_corners(path)[0]) for path in (p, q)) + 2 > len(i)
    rising = all(np.diff(path[:, 1]).min() >= 0 for path in (p, q))
    finned = p[1, 0] == p[0, 0] or q[1, 0] == q[0, 0]
    if few_bends and len(a) == len(b) and not finned and _turn_alike(p[a], q[b]):
        return _between(_girth(p), _girth(q), a, b)
    if rising and _same_levels(p, q):
        # A grid of half-breadths: along its waterlines.
        return _between(_height(p), _height(q), i[[0, -1]], j[[0, -1]])
    steps = np.arange(len(p))
    point_for_point = len(p) == len(q) and np.array_equal(i, j)
    if few_bends and fades and point_for_point and len(p) == max(len(a), len(b)):
        # A chine that fades out runs to the point that was drawn for it, or else runs level.
        return _between(_girth(p), _girth(q), steps, steps)
    if few_bends and fades and rising:
        return _between(_height(p), _height(q), i, j)
    pairings = [(a, b)] * (len(a) == len(b)) + [(steps, steps)] * point_for_point + [(i, j)]
    matches = (_between(_girth(p), _girth(q), *pairing) for pairing in pairings)
    return min(matches, key=lambda match: _twist(p, q, match))


def _turn_alike(p: Floats, q: Floats) -> bool:
    """Whether two outlines with as many bends have the same chines, however shallow."""
    if p[-2, 1] == q[-2, 1] == 1 and (turns(p) * turns(q) > 0).all():
        return True  # the last bend of each is the edge of a flat deck
    same_turns = np.abs(turns(p) - turns(q)).max(initial=0) < 1
    return bool(same_turns and np.abs(_girth(p) - _girth(q)).max() < 0.25)


def _same_levels(p: Floats, q: Floats) -> bool:
    a, b = np.unique(p[:, 1]), np.unique(q[:, 1])
    return len(a) == len(b) and np.allclose(a, b, rtol=0, atol=1e-9)


def _height(path: Floats) -> Floats:
    """The trace of girth keeps the points of a flat bottom or deck in order."""
    return path[:, 1] + 1e-9 * _girth(path)


def _girth(path: Floats) -> Floats:
    lengths = np.r_[0, np.linalg.norm(np.diff(path, axis=0), axis=1).cumsum()]
    return lengths / lengths[-1]


def _corners(path: Floats) -> tuple[Ints, Floats]:
    """Chines and knuckles, as against the many small bends of a curve; and their turns."""
    index = bends(path)
    turn = turns(path[index])
    angle, edges = np.degrees(np.abs(turn)), np.diff(_girth(path)[index])
    beside = np.minimum(np.r_[np.inf, angle[:-1]], np.r_[angle[1:], np.inf])[: len(angle)]
    between_flats = np.minimum(edges[:-1], edges[1:]) > 0.1
    sharp = (angle > 20) | ((angle > 5) & (angle > 4 * beside)) | ((angle > 0.5) & between_flats)
    found = np.flatnonzero(sharp)
    found = np.sort(found[np.argsort(-angle[found], kind="stable")[:_MOST_CORNERS]])
    return index[1:-1][found], turn[found]


def _match_corners(p: Floats, q: Floats) -> tuple[Ints, Ints]:
    """The best pairing, in order, of corners that turn the same way at much the same girth."""
    (i, turn_p), (j, turn_q) = _corners(p), _corners(q)
    sharpness = np.sqrt((turn_p[:, None] * turn_q).clip(0))
    reach = 0.05 + 0.25 * np.minimum(sharpness / 0.6, 1)
    worth = sharpness * (1 - ((_girth(p)[i, None] - _girth(q)[j]) / reach) ** 2)
    best = np.zeros((len(i) + 1, len(j) + 1))
    for row, gains in enumerate(worth):
        best[row + 1, 1:] = np.maximum.accumulate(np.maximum(best[row, 1:], best[row, :-1] + gains))
    pairs = [(len(p) - 1, len(q) - 1)]
    row, column = len(i), len(j)
    while row and column:
        if best[row, column] == best[row - 1, column]:
            row -= 1
        elif best[row, column] == best[row, column - 1]:
            column -= 1
        else:
            row, column = row - 1, column - 1
            pairs.append((i[row], j[column]))
    first, second = np.array([*pairs, (0, 0)])[::-1].T
    return first, second


def _between(along_p: Floats, along_q: Floats, i: Ints, j: Ints) -> Match:
    """Join vertices i to vertices j, and share out a measure evenly between them."""
    u = np.interp(along_p, along_p[i], np.arange(len(i)))
    v = np.interp(along_q, along_q[j], np.arange(len(j)))
    # Vertices that all but face each other are joined, which spares a sliver.
    nearest = np.rint(np.interp(v, u, np.arange(len(u)))).astype(int)
    mutual = np.rint(np.interp(u[nearest], v, np.arange(len(v)))) == np.arange(len(v))
    v = np.where(mutual & (np.abs(u[nearest] - v) < 1e-4), u[nearest], v)
    shared = np.union1d(u, v)
    return np.interp(shared, u, np.arange(len(u))), np.interp(shared, v, np.arange(len(v)))


def _twist(p: Floats, q: Floats, match: Match) -> float:
    """The angle between facing edges, squared and summed along the girth. Flat panels have none."""
    a, b = np.diff(along(p, match[0]), axis=0), np.diff(along(q, match[1]), axis=0)
    angle = np.arctan2(cross(a, b), (a * b).sum(axis=1))
    return float(angle**2 @ (np.linalg.norm(a, axis=1) + np.linalg.norm(b, axis=1)))
