"""The part of a body below a cosine surface.

The surface is a plane over each of many narrow strips along its crests, so every piece of a
triangle is cut exactly. Upright columns from the pieces to the surface then give all the sums.
"""

from itertools import pairwise, starmap
from typing import NamedTuple

import numpy as np

from hydromesh.geometry.clipping.slabs import slice_triangles
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints

_TURNS = np.array([[0, 1, 2], [1, 2, 0], [2, 0, 1]])
_PIECES = 6_000  # at a time, which stay in the processor's cache


class Ripple(NamedTuple):
    """A surface at amplitude·cos(number·(heading·(u, v) − crest)) above its mean level."""

    amplitude: float
    number: float  # 2π over its length
    heading: Floats
    crest: float
    strip: float  # the width over which it is taken as a plane


def wave_integrals(
    corners: Floats,
    frame: Floats,
    level: float,
    ripple: Ripple | None = None,
    groups: Ints | None = None,
    count: int = 1,
    waterplane: bool = True,
) -> Floats:
    """The rows of `submerged_integrals` but the wetted area, with a column for each group.

    `corners` is (axis, corner, triangle). With no ripple the surface is level. Without the
    `waterplane`, only the volume and its moments are found.
    """
    points = (frame @ corners.reshape(3, -1)).reshape(corners.shape)
    groups = np.zeros(corners.shape[2], dtype=np.int64) if groups is None else groups
    top = level + (1.01 * ripple.amplitude if ripple else 0)
    kept = np.flatnonzero((points[2].min(axis=0) < top) & (plan_area(points) != 0))
    points, groups = points.take(kept, axis=2), groups[kept]
    if ripple is None or not len(kept):
        return _below(points, points[2] - level, groups, count, waterplane)
    along = _along(points, ripple)
    steps = np.arange(along.min() // ripple.strip, along.max() // ripple.strip + 2) * ripple.strip
    # Chords lie inside a curve. With this gain they hold the wave's own amplitude.
    gain = np.sinc(ripple.number * ripple.strip / (2 * np.pi)) ** -2
    surface = level + gain * ripple.amplitude * np.cos(ripple.number * steps)
    slopes = np.diff(surface) / ripple.strip
    work = np.cumsum(1 + np.ptp(along, axis=0) / ripple.strip) // _PIECES
    sums = np.zeros((10 if waterplane else 4, count))
    for part in starmap(slice, pairwise([0, *np.flatnonzero(np.diff(work)) + 1, len(kept)])):
        pieces, slab, source = slice_triangles(points[:, :, part], along[:, part], steps)
        start = (slab - 1).clip(0, len(slopes) - 1)
        heights = (
            pieces[2] - surface[start] - slopes[start] * (_along(pieces, ripple) - steps[start])
        )
        sums += _below(pieces, heights, groups[part][source], count, waterplane)
    return sums


def _along(points: Floats, ripple: Ripple) -> Floats:
    return ripple.heading[0] * points[0] + ripple.heading[1] * points[1] - ripple.crest


def plan_area(points: Floats) -> Floats:
    """Of triangles seen from above; a bottom's is negative."""
    u, v = points[:2]
    return ((u[1] - u[0]) * (v[2] - v[0]) - (v[1] - v[0]) * (u[2] - u[0])) / 2


def _below(points: Floats, heights: Floats, groups: Ints, count: int, waterplane: bool) -> Floats:
    """A triangle that is mostly wet counts whole. A lone wet corner is added, a dry one taken."""
    values, wet = np.concatenate([points, heights[None]]), heights < 0
    mostly = (wet[0] & wet[1]) | (wet[2] & (wet[0] | wet[1]))
    lone = wet ^ mostly
    whole, crossed = np.flatnonzero(mostly), np.flatnonzero(lone[0] | lone[1] | lone[2])
    first = lone[1].take(crossed) + 2 * lone[2].take(crossed)
    tips = values.reshape(4, -1).take((len(mostly) * _TURNS).take(first, axis=1) + crossed, axis=1)
    tips[:, 1:] = tips[:, :1] + tips[3, 0] / (tips[3, 0] - tips[3, 1:]) * (
        tips[:, 1:] - tips[:, :1]
    )
    values = np.concatenate([values.take(whole, axis=2), tips], axis=2)
    area = plan_area(values)
    area[len(whole) :] *= np.where(mostly[crossed], -1, 1)
    values[2] -= values[3] / 2  # the middle of each column
    sums = values[:, 0] + values[:, 1] + values[:, 2]

    def product(i: int, j: int) -> Floats:
        return (np.einsum("ct,ct->t", values[i], values[j]) + sums[i] * sums[j]) / 12

    terms = [sums[3] / 3, product(0, 3), product(1, 3), product(2, 3)]
    if waterplane:
        terms += [np.ones_like(area), *(sums[:2] / 3), product(0, 0), product(1, 1), product(0, 1)]
    signs = np.repeat([1, -1], [4, len(terms) - 4])[:, None]
    if count == 1:
        return signs * np.array([[it @ area] for it in terms])
    groups = groups[np.concatenate([whole, crossed])]
    return signs * np.array([np.bincount(groups, it * area, count) for it in terms])
