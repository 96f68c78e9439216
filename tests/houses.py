"""Superstructures of loose triangles, as CAD programs export them, for a deck 12 × 6 m at z = 1."""

import numpy as np

from hydromesh.geometry.mesh.primitives import box


def panel(corner, along, across, cells):
    """A parallelogram in rows of unequal tiles, so that they meet in T-junctions."""
    rows = []
    for row in range(cells):
        s = np.linspace(0, 1, cells + 1 + row % 3)
        low, high = row / cells, (row + 1) / cells
        tile = [(s[:-1], low), (s[1:], low), (s[1:], high), (s[:-1], high)]
        quads = np.stack([np.outer(a, along) + b * np.array(across) for a, b in tile], axis=1)
        rows += [quads[:, :3], quads[:, [0, 2, 3]]]
    return np.concatenate(rows) + corner


def walls(cells):
    """Four walls, the long ones with a band of open windows, under a pitched roof."""
    panels = [((x, -2, 1), (0, 4, 0), (0, 0, 2.6)) for x in (2, 10)]
    for y in (-2, 2):
        panels += [((2, y, 1), (8, 0, 0), (0, 0, 1.1)), ((2, y, 3.1), (8, 0, 0), (0, 0, 0.5))]
        panels += [((x, y, 2.1), (2, 0, 0), (0, 0, 1)) for x in (2, 5, 8)]
        panels += [((1.7, 1.15 * y, 3.5), (8.6, 0, 0), (0, -1.15 * y, 1.3))]
    return np.concatenate([panel(*each, cells) for each in panels])


def furniture(random, count):
    """Boxes and turned legs."""
    pieces = []
    for low in random.random((count, 3)) * (7.3, 3.3, 1.6) + (2.1, -1.9, 1):
        high = low + 0.05 + 0.45 * random.random(3)
        pieces += [box(*zip(low, high, strict=True)).triangles, _rod(low, (*low[:2], high[2]), 16)]
    return np.concatenate(pieces)


def railings(spacing):
    corners = np.array([(0, -3, 1), (12, -3, 1), (12, 3, 1), (0, 3, 1)], dtype=float)
    rods, rise = [], np.array([0, 0, 1.0])
    for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        feet = np.linspace(start, end, int(np.linalg.norm(end - start) / spacing), endpoint=False)
        rods += [_rod(start + rise, end + rise, 16), *(_rod(it, it + rise, 12) for it in feet)]
    return np.concatenate(rods)


def foliage(random, leaves):
    """Six shrubs: two indoors, and four on deck."""
    shrubs = np.array([(3, 1, 2), (9, -1, 2), (1, 2, 2), (1, -2, 2), (11, 2, 2), (11, -2, 2)])
    spread = random.normal(size=(leaves, 3))
    spread *= 0.5 * random.random((leaves, 1)) ** (1 / 3) / np.linalg.norm(spread, axis=1)[:, None]
    centres = shrubs[random.integers(6, size=leaves)] + spread
    return centres[:, None] + random.normal(size=(leaves, 3, 3)) * 0.025


def house(count=100_000, leaves=0.2, gap=0.0):
    """About `count` triangles, that share of them leaves. With a `gap`, no corners are equal."""
    random = np.random.default_rng(0)
    parts = [walls(int(np.sqrt(count / 100))), railings(12_000 / count)]
    parts.append(foliage(random, int(leaves * count)))
    parts.append(furniture(random, (count - sum(map(len, parts))) // 72))
    triangles = random.permutation(np.concatenate(parts))
    return triangles + gap * random.uniform(-1, 1, triangles.shape)


def scattered(count=100_000, size=0.03):
    """Small triangles anywhere in the space of a house."""
    random = np.random.default_rng(0)
    centres = random.random((count, 1, 3)) * (10, 5, 3) + (1, -2.5, 1)
    return centres + random.normal(size=(count, 3, 3)) * size


def _rod(start, end, sides):
    step = np.subtract(end, start)
    u, v = np.linalg.svd(step[None])[2][1:]
    turn = np.linspace(0, 2 * np.pi, sides, endpoint=False)
    a = start + 0.012 * (np.outer(np.cos(turn), u) + np.outer(np.sin(turn), v))
    b, hub = np.roll(a, -1, axis=0), np.broadcast_to(start, a.shape)
    faces = (a, b, b + step), (a, b + step, a + step), (hub, b, a), (hub + step, a + step, b + step)
    return np.concatenate([np.stack(face, axis=1) for face in faces])
