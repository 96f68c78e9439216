"""Lofted, swept and filleted solids. Each adds faces to a SplineModel and returns the volume."""

from functools import partial

import numpy as np
from numpy import cos, pi, sin
from scipy.interpolate import make_interp_spline

from tests.readers.acis.shapes import ORIGIN, X, Y, Z, integral
from tests.readers.acis.spline_writer import Nurbs, arc, bezier, revolved
from tests.readers.acis.writer import Since, against


def mirrored(patch):
    return Nurbs(patch.knots, patch.net * [1, -1, 1, 1]).backwards()


def wigley_side(length=20.0, breadth=3.0, depth=1.5):
    """y = B/2 · (1 - (2x/L)²) · (1 - (1 - z/D)²), to port."""
    along, up = [(1, 0), (0, 2), (-1, 0)], [(0, 0), (0.5, 1), (1, 1)]
    net = [[(x * length / 2, a * b * breadth / 2, z * depth) for z, b in up] for x, a in along]
    return bezier(net)


def wigley(model):
    model.skin([wigley_side(), mirrored(wigley_side())])
    return 4 / 9 * 20 * 3 * 1.5


def lofted(sections, degree=3):
    """Through sections that have the same knots. u goes round them and v from one to the next."""
    net = np.array([section.net for section in sections])
    spline = make_interp_spline(np.linspace(0, 1, len(net)), net, degree)
    return Nurbs([sections[0].knots[0], spline.t], spline.c.transpose(1, 0, 2))


def tapered(section, area, model, scales=(1, 0), **options):
    """Like sections about the x axis over 12 m, whose scale is the polynomial through `scales`."""
    stations = np.linspace(0, 12, len(scales))
    nets = [
        section.net * [0, s, s, 1] + [x, 0, 0, 0] for x, s in zip(stations, scales, strict=True)
    ]
    model.skin([lofted([Nurbs(section.knots, net) for net in nets], len(nets) - 1)], **options)
    scale = np.polynomial.Polynomial.fit(stations, scales, len(scales) - 1)
    return area * integral(lambda x: scale(x) ** 2, 0, 12)


OVAL = partial(tapered, arc(ORIGIN, Y, 0.6 * Z), 0.6 * pi)
BILGE = partial(tapered, arc(ORIGIN, 2 * Y, Z, pi, 2 * pi), pi)
_CORNERS = [(0, -2, 0, 1), (0, -1.5, -1, 1), (0, 0, -1.2, 1), (0, 1.5, -1, 1), (0, 2, 0, 1)]
CHINED = partial(tapered, Nurbs([np.array([0.0, 0, 1, 2, 3, 4, 4])], np.array(_CORNERS)), 3.8)


def blunt_stem(model, last=1e-3):
    """Round-bilged sections that narrow to a stem bar, where the two sides nearly touch."""
    section, stations, scales = (
        arc(ORIGIN, 2 * Y, Z, pi, 2 * pi),
        (0, 4, 8, 12),
        (0.8, 1, 0.8, last),
    )
    pairs = zip(stations, scales, strict=True)
    skin = lofted(
        [Nurbs(section.knots, section.net * [0, s, 1, 1] + [x, 0, 0, 0]) for x, s in pairs]
    )
    starboard, port = (model.curve_edge(skin.at(u)) for u in (0, 3))
    stern, bow = (model.curve_edge(skin.at(v, 1)) for v in (0, 1))
    aft, fore = (model.line(skin.at(3).at(v), skin.at(0).at(v)) for v in (0, 1))
    model.patch(skin, [stern + port + against(starboard + bow)])
    model.plane(ORIGIN, -X, [against(stern + aft)])
    model.plane(12 * X, X, [bow + fore])
    model.plane(ORIGIN, Z, [aft + starboard + against(port + fore)])
    return pi * integral(np.polynomial.Polynomial.fit(stations, scales, 3), 0, 12)


def twisted_bar(model):
    """A unit square ruled to one turned by a right angle. Its midsection has half the area."""
    corners = [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)] * 2
    sides = [[[(*corners[i + j], 0), (*corners[i + j + 1], 3)] for j in (0, 1)] for i in range(4)]
    model.skin([bezier(side) for side in sides])
    return 3 * (1 + 4 * 0.5 + 1) / 6


def cropped_wigley(model):
    """The middle half of its length, up to 0.6 of its depth, on the whole surfaces."""
    port, starboard = wigley_side(), mirrored(wigley_side()).backwards()
    keel = model.line(5 * X, -5 * X)
    beams = [model.line(port.at(u).at(0.6), starboard.at(u).at(0.6)) for u in (0.25, 0.75)]
    frames, sheers = [], []
    for side in (port, starboard):
        frames.append([model.curve_edge(side.at(u), (0, 0.6)) for u in (0.25, 0.75)])
        sheers.append(model.curve_edge(side.at(0.6, 1), (0.25, 0.75)))
        loop = keel + frames[-1][1] + against(frames[-1][0] + sheers[-1])
        model.patch(side, [loop if side is port else against(loop)], side is port)
    model.plane(5 * X, X, [frames[0][0] + beams[0] + against(frames[1][0])])
    model.plane(-5 * X, -X, [against(frames[0][1] + beams[1] + against(frames[1][1]))])
    model.plane(0.9 * Z, Z, [sheers[0] + beams[1] + against(beams[0] + sheers[1])])
    return 3 * 10 * (1 - 1 / 12) * 1.5 * (0.6**2 - 0.6**3 / 3)


def helix(model, centre, radius, pitch, turns, taper=0.0):
    data = ["{", "helix_int_cur", Since(21500, [21500]), "F", 0.0, "F", 2 * pi * turns]
    data += [model.at(centre), *map(model.way, [radius * X, radius * Y, pitch * Z]), float(taper)]
    model.splines += 1
    curve = model.add("intcurve-curve", "forward", *data, model.way(Z), "}", "I", "I")
    spoke = (1 + taper * turns) * radius * (X * cos(2 * pi * turns) + Y * sin(2 * pi * turns))
    end = centre + spoke + pitch * turns * Z
    return model.edge(centre + radius * X, end, curve, (0, 2 * pi * turns))


def coil(model, turns=1.5, pitch=1.0):
    """A rectangle swept along a helix. Its walls are cylinders, and its edges store no spline."""
    corners = np.array([(2, 0, 0), (2.5, 0, 0), (2.5, 0, 0.4), (2, 0, 0.4)])

    def moved(point, t):
        return point[0] * (X * cos(t) + Y * sin(t)) + (point[2] + pitch * t / (2 * pi)) * Z

    angles = np.linspace(0, 2 * pi * turns, int(48 * turns))
    rails = [helix(model, z * Z, r, pitch, turns) for r, _, z in corners]
    pairs = list(zip(corners, np.roll(corners, -1, axis=0), strict=True))
    first, last = (
        [model.line(moved(a, t), moved(b, t)) for a, b in pairs] for t in angles[[0, -1]]
    )
    for i, (a, b) in enumerate(pairs):
        loop = rails[i] + last[i] + against(first[i] + rails[(i + 1) % 4])
        if i % 2:
            model.cone(ORIGIN, Z, a[0] * X, [loop], concave=i == 3)
        else:
            model.patch(lofted([bezier([moved(a, t), moved(b, t)]) for t in angles]), [loop], False)
    model.plane(ORIGIN, -Y, [[use for [use] in first]])
    model.plane(ORIGIN, moved(X, angles[-1] + pi / 2) * [1, 1, 0], [against([u for [u] in last])])
    return 0.5 * 0.4 * 2 * pi * 2.25 * turns


def bent_pipe(model, radius=0.05):
    """A circle swept along a wave. Pappus: its area times the length of the path."""
    sections = []
    for t in np.linspace(0, 2 * pi, 60):
        normal = np.array([-sin(t), 0, -1]) / np.hypot(sin(t), 1)
        sections.append(arc(np.array([t, 0, cos(t)]), radius * normal, radius * Y))
    model.skin([lofted(sections)])
    return pi * radius**2 * integral(lambda t: np.hypot(1, sin(t)), 0, 2 * pi)


def shelled_float(model, wall=0.004):
    """An ellipsoid with a void."""
    for way, less in ((1, 0), (-1, wall)):
        meridian = arc(ORIGIN, (1 - less) * X, (4 - less) * Z, -pi / 2, pi / 2)
        model.patch(revolved(meridian, ORIGIN, X, Y, Z), [], way == 1)
        if way == 1:
            model.new_shell()
    return 4 / 3 * pi * (4 - (1 - wall) ** 2 * (4 - wall))


def revolved_ellipse(model):
    profile = ["ellipse", model.at(ORIGIN), model.way(Y), model.way(3 * Z), 0.2]
    model.recipe("rot_spl_sur", profile, [model.at(Z), model.way(Z)], [0, pi, 0, 2 * pi], True, [])
    return 4 / 3 * pi * 3 * 0.6**2


def revolved_piece(model):
    """The parabola r = 1 - z² from its middle to the axis, though its curve goes on."""
    rim = model.arc(ORIGIN, Z, X, X)
    parabola = bezier([(-3, 0, -2), (5, 0, 0), (-3, 0, 2)])
    axis = [model.at(ORIGIN), model.way(Z)]
    model.recipe("rotsur", parabola, axis, [0.5, 0.75, 0, 2 * pi], False, [rim])
    model.plane(ORIGIN, -Z, [against(rim)])
    return 8 / 15 * pi


def extruded_parabola(model, kind):
    """Archimedes: two thirds of the rectangle round it."""
    near, far = (bezier([(x, -2, 0), (x, 0, -2), (x, 2, 0)]) for x in (0, 10))
    bows = [model.curve_edge(curve) for curve in (near, far)]
    beams = [model.line((x, 2, 0), (x, -2, 0)) for x in (0, 10)]
    sheers = [model.line((0, y, 0), (10, y, 0)) for y in (-2, 2)]
    rest = [model.way(X), model.at(-Z)]
    if kind == "sumsur":
        rest = ["straight", model.at(Y), model.way(X), "I", "I", model.at(Y)]
    loop = bows[0] + sheers[1] + against(sheers[0] + bows[1])
    model.recipe(kind, near, rest, [0, 1, 0, 10], True, [loop])
    model.plane(ORIGIN, -X, [against(bows[0] + beams[0])])
    model.plane(10 * X, X, [bows[1] + beams[1]])
    model.plane(ORIGIN, Z, [beams[0] + sheers[0] + against(sheers[1] + beams[1])])
    return 2 / 3 * 4 * 1 * 10


def filleted_rim(model, radius=0.3):
    """A cylinder whose top edge is rounded by a rolling ball that stores no B-spline."""
    inner, low = 1 - radius, 2 - radius
    rims = [model.arc(z * Z, Z, *[r * X + z * Z] * 2) for r, z in ((1, 0), (1, low), (inner, 2))]
    model.plane(ORIGIN, -Z, [against(rims[0])])
    model.cone(ORIGIN, Z, X, [rims[0], against(rims[1])])
    model.plane(2 * Z, Z, [rims[2]])

    def tokens():
        top = ["plane", model.at(2 * Z), model.way(Z), model.way(X), "forward_v"]
        wall = ["cone", model.at(ORIGIN), model.way(Z), model.way(X), 1.0, "I", "I", 0.0, 1.0, 1.0]
        data = []
        for support in (top, [*wall, "forward"]):
            data += ["blendsupsur", *support, *["I"] * 4, "null_curve", "nullbs", ORIGIN]
        spine = ["ellipse", model.at(low * Z), model.way(Z), model.way(inner * X), 1.0, "I", "I"]
        return [*data, *spine, -radius, -radius, "no_radius", "F", 0.0, "F", 1.0]

    model.subtype_face("rbblnsur", tokens, True, [rims[1], against(rims[2])])
    corner = pi / 4 * radius**2 * 2 * pi * (inner + 4 * radius / (3 * pi))
    return pi * low + pi * inner**2 * radius + corner


LOFTS = {
    "Wigley hull": wigley,
    "cropped Wigley hull": cropped_wigley,
    "oval float to a point": partial(OVAL, scales=(0.8, 1, 0.9, 0)),
    "oval float with a seam": partial(OVAL, scales=(0.8, 1, 0.9, 0), seams=True),
    "spindle": partial(OVAL, scales=(0, 1, 0)),
    "waisted tube": partial(OVAL, scales=(1, 0.5, 1.2), seams=True),
    "round bilge to a point": partial(BILGE, scales=(0.8, 1, 0.9, 0)),
    "canoe": partial(BILGE, scales=(0, 1, 0)),
    "chined hull to a point": partial(CHINED, scales=(0.8, 1, 0.9, 0)),
    "blunt stem": blunt_stem,
    "twisted bar": twisted_bar,
    "coil": coil,
    "bent pipe": bent_pipe,
    "shelled float": shelled_float,
    "revolved ellipse": revolved_ellipse,
    "revolved piece": revolved_piece,
    "extruded parabola": partial(extruded_parabola, kind="cylsur"),
    "translated parabola": partial(extruded_parabola, kind="sumsur"),
    "filleted rim": filleted_rim,
}
