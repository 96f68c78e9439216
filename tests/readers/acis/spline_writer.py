"""Spline faces for the ACIS writer: stored B-splines, and the recipes that old versions keep."""

from dataclasses import dataclass

import numpy as np
from numpy import cos, pi, sin
from scipy.interpolate import BSpline

from tests.readers.acis.writer import UNBOUNDED, Model, Since, against, sense

X, Y, Z = np.eye(3)


@dataclass
class Nurbs:
    """A curve or a surface: a clamped knot vector for each direction, and x, y, z, weight."""

    knots: list
    net: np.ndarray

    @property
    def degrees(self):
        return [len(knots) - self.net.shape[i] - 1 for i, knots in enumerate(self.knots)]

    def at(self, parameter, axis=0):
        """The isoparametric curve of a surface, or the point of a curve."""
        weighted = self.net[..., :3] * self.net[..., 3:], self.net[..., 3:]
        spline = BSpline(
            self.knots[axis], np.concatenate(weighted, -1), self.degrees[axis], axis=axis
        )
        net = spline(parameter)
        net[..., :3] /= net[..., 3:]
        return Nurbs([self.knots[1 - axis]], net) if len(self.knots) == 2 else net[..., :3]

    def transposed(self):
        return Nurbs(self.knots[::-1], self.net.transpose(1, 0, 2))

    def backwards(self):
        """Along u."""
        return Nurbs([-self.knots[0][::-1], *self.knots[1:]], self.net[::-1])


def bezier(points):
    points = np.array(points, float)
    knots = [np.repeat([0.0, 1.0], count) for count in points.shape[:-1]]
    return Nurbs(knots, np.concatenate([points, np.ones_like(points[..., :1])], -1))


def arc(centre, first, second, low=0.0, high=2 * pi):
    """centre + first · cos t + second · sin t, in three rational pieces."""
    t = np.linspace(low, high, 7)[:, None]
    weights = np.where(np.arange(7)[:, None] % 2, cos((high - low) / 6), 1)
    points = centre + (first * cos(t) + second * sin(t)) / weights
    return Nurbs([np.array([0.0, 0, 0, 1, 1, 2, 2, 3, 3, 3])], np.hstack([points, weights]))


def revolved(profile, origin, first, second, axis):
    """u goes round. The profile's x is a multiple of `first` and `second`, and its z of `axis`."""
    rings = [arc(origin + z * axis, x * first, x * second) for x, _, z, _ in profile.net]
    net = np.stack([ring.net for ring in rings], axis=1)
    net[..., 3] *= profile.net[:, 3]
    return Nurbs([rings[0].knots[0], profile.knots[0]], net)


class SplineModel(Model):
    """A model that writes even its cones, spheres and tori as rational splines.

    With `recipes`, those that are round are written as revolutions, and store no B-spline.
    """

    def __init__(self, *arguments, recipes=False, fit=0.0, **options):
        super().__init__(*arguments, **options)
        self.recipes, self.fit = recipes, fit

    def spline_tokens(self, spline):
        rational = (spline.net[..., 3] != 1).any()
        data = ["nurbs" if rational else "nubs", *spline.degrees]
        is_curve = len(spline.knots) == 1
        data += (
            ["open"] if is_curve else ["both"] * int(rational) + ["open", "open", "none", "none"]
        )
        distinct = [np.unique(knots, return_counts=True) for knots in spline.knots]
        data += [len(breaks) for breaks, _ in distinct]
        for breaks, repeats in distinct:
            repeats[[0, -1]] -= 1
            data += [
                it for pair in zip(breaks.tolist(), repeats.tolist(), strict=True) for it in pair
            ]
        for *point, weight in spline.net.swapaxes(0, -2).reshape(-1, 4).tolist():
            data += self.at(point).tolist() + [weight] * int(rational)
        return data

    def curve_tokens(self, curve):
        """As it follows the word "intcurve"."""
        backwards = self.coin()
        data = [sense(backwards), "{", "exactcur", Since(21500, [21500]), Since(500, ["full"])]
        data += self.spline_tokens(curve.backwards() if backwards else curve)
        self.splines += 1
        return [*data, 0.0, "null_surface", "null_surface", "nullbs", "nullbs", "}"]

    def curve_edge(self, curve, limits=None):
        low, high = limits or curve.knots[0][[0, -1]]
        record = self.add("intcurve-curve", *self.curve_tokens(curve), "I", "I")
        return self.edge(curve.at(low), curve.at(high), record, (low, high))

    def subtype_face(self, kind, tokens, outward, loops, **options):
        """`tokens` makes the definition. `outward` says whether ∂/∂u × ∂/∂v points out."""
        backwards, number = self.coin(), self.splines
        self.splines += 1
        data = ["{", kind, Since(21500, [21500]), *tokens(), "}"]
        surface = self.add("spline-surface", sense(backwards), *data, *UNBOUNDED)
        if self.coin():
            surface = self.add("spline-surface", sense(backwards), "{", "ref", number, "}")
        self.face(surface, outward == backwards, loops, **options)

    def patch(self, surface, loops, outward=True, **options):
        """Stored any way round, after a section curve as in a loft."""
        if self.fit:  # the edges stay exact
            net = surface.net.copy()
            net[..., :3] += self.fit / 2 * sin(net[..., :3] @ self.random.normal(size=(3, 3)))
            surface = Nurbs(surface.knots, net)
        for turn in (Nurbs.backwards, Nurbs.transposed, Nurbs.backwards):
            if self.coin():
                surface, outward = turn(surface), not outward

        def tokens():
            section = Nurbs(surface.knots[:1], surface.net[:, 0])
            data = ["intcurve", *self.curve_tokens(section), "I", "I", *self.spline_tokens(section)]
            return [*data, Since(500, ["full"]), *self.spline_tokens(surface), float(self.fit)]

        self.subtype_face("loft_spl_sur", tokens, outward, loops, **options)

    def recipe(self, kind, profile, rest, ranges, outward, loops):
        """`profile` is a spline, or the tokens of another curve."""

        def tokens():
            is_spline = isinstance(profile, Nurbs)
            curve = ["intcurve", *self.curve_tokens(profile)] if is_spline else profile
            limits = [token for limit in ranges for token in ("F", float(limit))]
            return [*curve, "I", "I", *rest, Since(500, ["unstored"]), *limits]

        self.subtype_face(kind, tokens, outward, loops)

    def turned(self, profile, origin, axis, major, loops, concave, ratio=1.0, **options):
        axis = np.divide(axis, np.linalg.norm(axis))
        frame = np.array(major, float), np.cross(axis, major) * ratio, axis
        surface = revolved(profile, np.array(origin, float), *frame)
        if not self.recipes or ratio != 1:
            return self.patch(surface, loops, not concave, **options)
        ranges = [*profile.knots[0][[0, -1]], 0, 2 * pi]
        rest = [self.at(origin), self.way(axis)]
        return self.recipe("rotsur", surface.at(0), rest, ranges, concave, loops)

    def cone(self, origin, axis, major, loops, slope=0.0, ratio=1.0, concave=False, **options):
        """Longer than the face at each end, unless the apex comes first."""
        radius, reach = np.linalg.norm(major), 9 / max(abs(slope), 1)
        ends = [z if radius + slope * z > 0 else -radius / slope for z in (-reach, reach)]
        profile = bezier([(1 + slope * z / radius, 0, z) for z in ends])
        self.turned(profile, origin, axis, major, loops, concave, ratio, **options)

    def sphere(self, centre, radius, loops, concave=False):
        self.torus(centre, 0, radius, loops, concave)

    def torus(self, centre, major, minor, loops, concave=False):
        limit = np.arccos(max(-major / minor, -1))
        profile = arc(major * X, minor * X, minor * Z, -limit, limit)
        self.turned(profile, centre, Z, X, loops, concave)

    def skin(self, patches, lids=True, seams=False):
        """Whole patches that face out and share their sides. Flat faces close what stays open."""
        known, unmatched = {}, {}
        for patch in patches:
            ends = [(axis, knots[end]) for end in (0, -1) for axis, knots in enumerate(patch.knots)]
            left, bottom, right, top = (self._side(patch.at(t, axis), known) for axis, t in ends)
            loops = [bottom + right + against(left + top)]
            if left and left == right and not seams:
                loops = [loop for loop in (bottom, against(top)) if loop]
            self.patch(patch, loops, sheet=not lids)
            for edge, way in (use for loop in loops for use in loop):
                if unmatched.pop(edge, None) is None:
                    unmatched[edge] = not way
        if lids:
            self._lids(unmatched, {edge: points for (edge, _), points in known.values()})

    def _side(self, curve, known):
        points = curve.at(np.linspace(*curve.knots[0][[0, -1]], 9))
        if np.ptp(points, axis=0).max() < 1e-9:
            return []
        for use, other in known.values():
            for way in (1, -1):
                if np.allclose(points[::way], other[:: -1 if use[1] else 1], atol=1e-9):
                    return [use] if way == 1 else against([use])
        [use] = self.curve_edge(curve)
        known[len(known)] = use, points[:: -1 if use[1] else 1]
        return [use]

    def _lids(self, uses, points):
        """Each is level or athwartships. Where a deck meets a transom, a line divides them."""
        runs = {use: points[use[0]][:: -1 if use[1] else 1] for use in uses.items()}
        groups, lines = {}, {}
        for use, run in runs.items():
            axis = 2 if np.ptp(run[:, 2]) < 1e-9 else 0
            groups.setdefault((axis, round(run[0, axis], 9)), []).append(use)
        for group in groups.values():
            starts, ends = ({_key(runs[use][i]): use for use in group} for i in (0, -1))
            loop = [starts[next((it for it in starts if it not in ends), next(iter(starts)))]]
            while len(loop) < len(group):
                loop.append(starts[_key(runs[loop[-1]][-1])])
            ring = np.concatenate([runs[use] for use in loop])
            last, first = _key(ring[-1]), _key(ring[0])
            if last != first:
                shared = lines.get((first, last))
                lines[last, first] = against(shared) if shared else self.line(ring[-1], ring[0])
                loop += lines[last, first]
            self.plane(ring[0], np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0), [loop])


def _key(point):
    return tuple(np.round(point, 9) + 0.0)
