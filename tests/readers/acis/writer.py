"""A small ACIS writer: SAT and SAB in the layouts of AutoCAD R13 to 2018."""

import struct
from dataclasses import dataclass, field
from itertools import pairwise
from types import SimpleNamespace

import numpy as np

TRUE_WORDS = {"reversed", "double", "F", "reflect"}
FALSE_WORDS = {"forward", "forward_v", "single", "I", "out", "no_rotate", "no_reflect", "no_shear"}
ENUMS = {"full": 0, "open": 0, "none": 0, "closed": 1, "periodic": 2, "no_radius": -1}
ENUMS |= {"unstored": 2}  # "none" in text, where it stands for a B-spline that was left out
UNBOUNDED = ["I"] * 4


@dataclass(eq=False)
class Node:
    name: str
    data: list = field(default_factory=list, repr=False)


@dataclass
class Since:
    """Tokens that only later versions have."""

    version: int
    tokens: list


def sense(backwards):
    return "reversed" if backwards else "forward"


def against(uses):
    """The same edges, walked the other way."""
    return [(edge, not backwards) for edge, backwards in uses[::-1]]


def across(axis):
    vector = np.cross(axis, [0.3, -0.5, 0.81])
    return vector / np.linalg.norm(vector)


class Model:
    """One body. Geometry is turned and shifted as it is added.

    ACIS has two ways to state most directions; `seed` picks among them. Edges are returned as
    a list of one (edge, backwards), so that loops are sums of them.
    """

    def __init__(self, seed=0, turn=None, shift=(0, 0, 0), tolerant=False):
        self.random = np.random.default_rng(seed)
        self.turn = np.eye(3) if turn is None else turn
        self.shift, self.tolerant = np.array(shift, float), tolerant
        self.body = Node("body", [None, None, None])
        self.nodes, self.vertices, self.splines = [self.body], {}, 0
        self.lump = self.shell = None
        self.new_lump()

    def add(self, name, *data):
        self.nodes.append(Node(name, list(data)))
        return self.nodes[-1]

    def coin(self):
        return bool(self.random.integers(2))

    def at(self, point):
        return self.turn @ np.array(point, float) + self.shift

    def way(self, vector):
        return self.turn @ np.array(vector, float)

    def new_lump(self):
        self.lump = self.body.data[0] = self.add("lump", self.body.data[0], None, self.body)
        self.new_shell()

    def new_shell(self):
        wire = Since(107, [None])
        self.shell = self.add("shell", self.lump.data[1], None, None, wire, self.lump)
        self.lump.data[1] = self.shell

    def transform(self, matrix, shift, scale=1.0):
        flags = ["no_rotate", "reflect" if np.linalg.det(matrix) < 0 else "no_reflect", "no_shear"]
        rows = [np.array(row, float) for row in [*np.transpose(matrix), shift]]
        self.body.data[2] = self.add("transform", *rows, float(scale), *flags)

    def vertex(self, point):
        key = tuple(np.round(point, 9) + 0.0)
        if key not in self.vertices:
            slop = self.random.normal(size=3) * 3e-6 * self.tolerant
            data = [None, Since(21500, [0]), self.add("point", self.at(point) + slop)]
            name, extra = ("tvertex-vertex", [1e-4]) if self.tolerant else ("vertex", [])
            self.vertices[key] = self.add(name, *data, *extra)
        return self.vertices[key]

    def edge(self, start, end, curve, limits=(0, 1)):
        flip = curve is not None and self.coin()
        if flip:
            start, end, limits = end, start, (-limits[1], -limits[0])
        low, high = (Since(500, [float(limit)]) for limit in limits)
        data = [self.vertex(start), low, self.vertex(end), high, None, curve, sense(flip)]
        name, extra = ("tedge-edge", [1e-4]) if self.tolerant else ("edge", [])
        return [(self.add(name, *data, Since(500, [b"unknown"]), *extra), flip)]

    def line(self, start, end):
        direction = self.way(np.subtract(end, start))
        length = np.linalg.norm(direction)
        curve = self.add("straight-curve", self.at(start), direction / length, "I", "I")
        return self.edge(start, end, curve, (0, length))

    def arc(self, centre, normal, start, end, major=None, ratio=1.0):
        """Anticlockwise about the normal; a whole turn if the ends are the same."""
        normal = np.divide(normal, np.linalg.norm(normal))
        if major is None:
            major = across(normal) * np.linalg.norm(np.subtract(start, centre))
        data = [self.at(centre), self.way(normal), self.way(major), float(ratio), "I", "I"]
        return self.edge(start, end, self.add("ellipse-curve", *data))

    def spline(self, breaks, controls, start, end, limits, degree=3, weights=None):
        """Bézier pieces between the breaks."""
        backwards = self.coin()
        if backwards:
            breaks, controls = -np.asarray(breaks)[::-1], controls[::-1]
            weights = None if weights is None else weights[::-1]
        data = ["{", "surfintcur", Since(21500, [21500]), Since(500, ["full"])]
        data += ["nubs" if weights is None else "nurbs", degree, "open", len(breaks)]
        data += [token for knot in breaks for token in (float(knot), degree)]
        for i, control in enumerate(controls):
            data += [*self.at(control).tolist(), *([] if weights is None else [float(weights[i])])]
        data += [1e-3, "null_surface", "null_surface", "nullbs", "nullbs", "}"]
        curve = self.add("intcurve-curve", sense(backwards), *data, "I", "I")
        if self.coin():
            curve = self.add("intcurve-curve", sense(backwards), "{", "ref", self.splines, "}")
        self.splines += 1
        return self.edge(start, end, curve, limits)

    def fitted_loop(self, function, pieces=24):
        """A closed edge on a cubic fit to function(0..2π), starting away from the fit's start."""
        breaks = np.linspace(0, 2 * np.pi, pieces + 1)
        controls = [function(0.0)]
        for low, high in pairwise(breaks):
            leave, arrive = (
                (function(t + 1e-6) - function(t - 1e-6)) / 2e-6 * (high - low) / 3
                for t in (low, high)
            )
            controls += [function(low) + leave, function(high) - arrive, function(high)]
        start = breaks[self.random.integers(3)]
        point = function(start)
        return self.spline(breaks, controls, point, point, (start, start + 2 * np.pi))

    def plane(self, origin, normal, loops, **options):
        flip = self.coin()
        normal = np.divide(normal, np.linalg.norm(normal)) * (-1 if flip else 1)
        data = [self.at(origin), self.way(normal), self.way(across(normal)), "forward_v"]
        self.face(self.add("plane-surface", *data, *UNBOUNDED), flip, loops, **options)

    def cone(self, origin, axis, major, loops, slope=0.0, ratio=1.0, concave=False, **options):
        inward = self.coin()
        sine, cosine = np.array([slope, 1]) / np.hypot(slope, 1) * (-1 if inward else 1)
        data = [self.at(origin), self.way(axis), self.way(major), float(ratio), "I", "I"]
        data += [float(sine), float(cosine), 1.0, "forward", *UNBOUNDED]
        self.face(self.add("cone-surface", *data), inward != concave, loops, **options)

    def sphere(self, centre, radius, loops, concave=False):
        inward = self.coin()
        data = [
            self.at(centre),
            float(-radius if inward else radius),
            *map(self.way, np.eye(3)[1:]),
        ]
        self.face(self.add("sphere-surface", *data, "forward_v"), inward != concave, loops)

    def torus(self, centre, major, minor, loops, concave=False):
        inward = self.coin()
        data = [self.at(centre), self.way([0, 0, 1]), float(major)]
        data += [float(-minor if inward else minor), self.way([1, 0, 0]), "forward_v", *UNBOUNDED]
        self.face(self.add("torus-surface", *data), inward != concave, loops)

    def face(self, surface, backwards, loops, sheet=False):
        sides = ["double", "out"] if sheet else ["single"]
        data = [self.shell.data[2], None, self.shell, None, surface, sense(backwards), *sides]
        face = self.shell.data[2] = self.add("face", *data)
        for uses in loops:
            loop = face.data[1] = self.add("loop", face.data[1], None, face)
            name = "tcoedge-coedge" if self.tolerant else "coedge"
            coedges = [self.add(name) for _ in uses]
            loop.data[1] = coedges[0]
            for i, (edge, flip) in enumerate(uses):
                links = [coedges[(i + 1) % len(uses)], coedges[i - 1], None, edge]
                coedges[i].data = [*links, sense(flip), loop, Since(21800, [0]), None]
                partner = edge.data[4] = edge.data[4] or coedges[i]
                if partner is not coedges[i]:
                    partner.data[2], coedges[i].data[2] = coedges[i], partner
                for vertex in (edge.data[0], edge.data[2]):
                    vertex.data[0] = edge

    def rows(self, version):
        nodes = ([Node("asmheader", [b"223.0.1.1930"])] if version > 700 else []) + self.nodes
        numbers = {node: i for i, node in enumerate(nodes)} | {None: -1}
        for node in nodes:
            pattern = [] if node.name in ("transform", "asmheader") else [None]
            tokens = []
            for item in [None, Since(700, [-1, *pattern]), *node.data]:
                if not isinstance(item, Since):
                    tokens.append(item)
                elif version >= item.version:
                    tokens += item.tokens
            yield node.name, [(numbers[t],) if isinstance(t, Node | None) else t for t in tokens]

    def sat(self, version=700):
        lines = [f"{version} 0 1 0", "4 test 4 ACIS 0", "1 1e-06 1e-10"][
            : 1 if version < 200 else 3
        ]
        for name, tokens in self.rows(version):
            if version < 200:
                tokens = [_numbered(token) if isinstance(token, str) else token for token in tokens]
            lines.append(" ".join([name, *map(_text, tokens), "#"]))
        return lines

    def sab(self, version=21800):
        data = b"ACIS BinaryFile" if version < 22300 else b"ASM BinaryFile4"
        data += struct.pack("<4i", version, 0, 2, 4)
        data += b"".join(map(_binary, [b"test", b"ASM", b"", 1.0, 1e-6, 1e-10]))
        for name, tokens in self.rows(version):
            data += _name(name) + b"".join(map(_binary, tokens)) + b"\x11"
        return data + _name("End-of-ASM-data")

    def entity(self, version=700, kind="3DSOLID"):
        return holding(self.sab(version) if version >= 21800 else self.sat(version), kind)


def holding(data, kind="3DSOLID"):
    """As much of a DXF entity as the reader uses."""
    return SimpleNamespace(acis_data=data, dxftype=lambda: kind)


def _numbered(word):
    return 1 if word in TRUE_WORDS else 0 if word in FALSE_WORDS else word


def _text(token):
    if isinstance(token, str) and token == "unstored":
        return "none"
    if isinstance(token, tuple):
        return f"${token[0]}"
    if isinstance(token, np.ndarray):
        return " ".join(map(repr, token.tolist()))
    return f"@{len(token)} {token.decode()}" if isinstance(token, bytes) else str(token)


def _name(name):
    *bases, last = (bytes([len(part)]) + part.encode() for part in name.split("-"))
    return b"".join(b"\x0e" + base for base in bases) + b"\x0d" + last


def _binary(token):
    match token:
        case tuple():
            return struct.pack("<Bi", 0x0C, *token)
        case np.ndarray():
            return struct.pack("<B3d", 0x13, *token)
        case bytes():
            return bytes([0x07, len(token)]) + token
        case int():
            return struct.pack("<Bi", 0x04, token)
        case float():
            return struct.pack("<Bd", 0x06, token)
    tags = dict.fromkeys(TRUE_WORDS, b"\x0a") | dict.fromkeys(FALSE_WORDS, b"\x0b")
    tags |= {word: struct.pack("<Bi", 0x15, number) for word, number in ENUMS.items()}
    tags |= {"{": b"\x0f", "}": b"\x10"}
    return tags.get(token) or _name(token)
