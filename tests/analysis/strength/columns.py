"""An independent solver for boxes: thin upright columns, and a general root finder."""

import numpy as np
from scipy.optimize import fsolve
from scipy.spatial.transform import Rotation


class Boxes:
    """`floats` are ((x0, x1), (y0, y1), depth), and `masses` are (mass, (x0, x1), (y0, y1), z)."""

    def __init__(self, floats, masses, cuts=((), ())):
        self.floats, self.masses = floats, masses
        cells = [(*cell, depth) for x, y, depth in floats for cell in [_cells(x, y, cuts)]]
        self.xy = np.concatenate([it[0] for it in cells])
        self.area = np.concatenate([it[1] for it in cells])
        self.top = np.concatenate([np.full(len(it[1]), it[2]) for it in cells])
        loads = [(*_cells(x, y, cuts), mass, z) for mass, x, y, z in masses]
        self.at = np.concatenate([np.insert(xy, 2, z, axis=1) for xy, _, _, z in loads])
        self.mass = np.concatenate([m * area / area.sum() for _, area, m, _ in loads])
        self.cog = self.mass @ self.at / self.mass.sum()
        reach = np.array([[it[0], it[1]] for it in floats])
        middle = (reach[:, :, 0].min(axis=0) + reach[:, :, 1].max(axis=0)) / 2
        self.anchor = np.append(middle, self.mass.sum() / self.area.sum())

    def data(self):
        return {
            "hull": [{"box": {"x": x, "y": y, "z": [0, depth]}} for x, y, depth in self.floats],
            "mass": [
                {"mass": m, "at": [np.mean(x), np.mean(y), z], "spread": {"x": x, "y": y}}
                for m, x, y, z in self.masses
            ],
        }

    def lift(self, pose, wave):
        """Each column's buoyancy and its centre, with the anchor `pose[0]` under mean water."""
        turn = Rotation.from_euler("xy", pose[1:]).as_matrix()
        height, length, bearing, crest = wave
        heading = np.cos(np.radians(bearing)) * turn[0] - np.sin(np.radians(bearing)) * turn[1]
        points = np.insert(self.xy, 2, self.anchor[2], axis=1) - self.anchor
        for _ in range(8):
            water = pose[0] + height / 2 * np.cos(2 * np.pi * (points @ heading - crest) / length)
            points[:, 2] += (water - points @ turn[2]) / turn[2, 2]
        wet = (points[:, 2] + self.anchor[2]).clip(0, self.top)
        return wet * self.area, np.insert(self.xy, 2, wet / 2, axis=1), turn

    def levers(self, pose, wave):
        lift, centres, turn = self.lift(pose, wave)
        return [
            lift.sum() / self.mass.sum() - 1,
            *turn[:2] @ (self.cog - lift @ centres / lift.sum()),
        ]

    def balance(self, wave):
        return fsolve(self.levers, np.zeros(3), (wave,), xtol=1e-10)

    def loads(self, wave, axis, at, pose=None):
        lift, centres, turn = self.lift(self.balance(wave) if pose is None else pose, wave)
        force, points = 9.81 * np.append(lift, -self.mass), np.vstack([centres, self.at])
        pivot, side = np.where(np.arange(3) == axis, at, self.cog), points[:, axis] < at
        moment = np.cross(force[side] @ (points[side] - pivot), turn[2])
        return force[side].sum(), (moment[1], -moment[0])[axis], moment[axis]


def _cells(x, y, cuts):
    """Gauss points and their areas, on a grid that has a line at each cut."""
    sides = []
    for (low, high), lines in zip((x, y), cuts, strict=True):
        edges = np.union1d(
            np.linspace(low, high, 2 + int(3 * (high - low))), np.clip(lines, low, high)
        )
        nodes, weights = np.polynomial.legendre.leggauss(3)
        half = np.diff(edges)[:, None] / 2
        sides.append(((edges[:-1, None] + half * (1 + nodes)).ravel(), (half * weights).ravel()))
    (xs, wx), (ys, wy) = sides
    return np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=-1).reshape(-1, 2), np.outer(
        wx, wy
    ).ravel()


def random_boxes(seed, cuts=((), ())):
    rng, floats, y = np.random.default_rng(seed), [], -3.0
    for _ in range(rng.integers(2, 5)):
        x = [float(rng.uniform(0, 1.5)), float(rng.uniform(10, 12))]
        floats.append((x, [y, y + float(rng.uniform(0.8, 1.4))], float(rng.uniform(1.0, 1.3))))
        y = floats[-1][1][1] + float(rng.uniform(0.8, 2))
    area, port = sum(np.ptp(x) * np.ptp(y) for x, y, _ in floats), floats[-1][1][1]
    house = sorted(rng.uniform([2, 7], [4, 9]).tolist()), [-2.2, port - float(rng.uniform(0.6, 1))]
    masses = [(float(0.2 * area), [0.5, 11.5], [-3, port], 0.7), (float(0.25 * area), *house, 2.0)]
    return Boxes(floats, masses, cuts)
