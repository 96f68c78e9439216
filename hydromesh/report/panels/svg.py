"""A figure that needs no layout as SVG, with each word shaped and each letter traced once."""

import io
import math
import re
import unicodedata
import warnings
from base64 import b64encode
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.path import Path
from matplotlib.textpath import text_to_path
from PIL import Image

from hydromesh.report.plots.style import DPI, MISSING_GLYPH

_EM = text_to_path.FONT_SCALE
_SUBPIXELS = 64  # FreeType's outlines are whole numbers of these
_LEFT_TO_RIGHT = {"L", "EN", "ES", "ET", "CS", "WS", "ON"}  # Unicode's classes
_COMMANDS = {Path.MOVETO: "M", Path.LINETO: "L", Path.CURVE3: "Q", Path.CURVE4: "C"}


def as_svg(figure: Figure) -> str:
    """Its pictures must be upright, and lie within their axes."""
    stream, (width, height) = io.StringIO(), figure.get_size_inches()
    figure.set(dpi=72, facecolor="white")  # SVG counts in points
    renderer = _Renderer(72 * width, 72 * height, stream, image_dpi=DPI, metadata={"Date": None})
    for ax in figure.axes:
        for image in ax.images:  # Pillow resamples them, in a third of the time
            image.set_interpolation("none")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", MISSING_GLYPH)
        figure.draw(MixedModeRenderer(figure, width, height, DPI, renderer))  # type: ignore[arg-type]
    renderer.finalize()
    return stream.getvalue()


class _Outline(NamedTuple):
    data: str  # of an SVG path; none for a space
    low: float
    high: float


class _Shaped(NamedTuple):
    """One line of text, in a font of `_EM` points."""

    extent: tuple[float, float, float]  # width, height and descent
    letters: list[dict[str, str]]  # the attributes of each one's <use>
    outlines: dict[str, str]  # path data by id


class _Face:
    """A font at any size. Two are equal if they come from the same files."""

    def __init__(self, font: FontProperties) -> None:
        self.font = font.copy()
        self.font.set_size(_EM)
        self.files = tuple(map(self._file, font.get_family()))

    def _file(self, family: str) -> str:
        one = self.font.copy()
        one.set_family(family)
        return findfont(one)

    def __hash__(self) -> int:
        return hash(self.files)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Face) and self.files == other.files


@lru_cache(1024)
def _shaped(text: str, face: _Face) -> _Shaped:
    """Most texts differ only in their figures, which need no shaping, so it goes by pieces."""
    letters, outlines, pen, low, high = [], {}, 0.0, 0.0, 0.0
    for piece in filter(None, re.split(r"([0-9])", text)):
        *glyphs, (_, _, advance, _) = _glyphs(piece + " ", face)
        for name, outline, x, y in glyphs:
            if outline.data:
                outlines[name] = outline.data
                letters.append({"xlink:href": f"#{name}", "x": _whole(pen + x), "y": _whole(y)})
                low, high = min(low, y + outline.low), max(high, y + outline.high)
        pen += advance
    return _Shaped((pen, high - low, -low), letters, outlines)


@lru_cache(1024)
def _glyphs(text: str, face: _Face) -> list[tuple[str, _Outline, float, float]]:
    """Each one's id, outline and place."""
    font = get_font(face.files)
    font.set_size(_EM, text_to_path.DPI)
    places, paths, _ = text_to_path.get_glyphs_with_font(font, text)
    return [
        ("g" + name.replace("%", "_"), _traced(*(it.tobytes() for it in paths[name])), x, y)
        for name, x, y, _ in places
    ]


@lru_cache(1024)
def _traced(points: bytes, codes: bytes) -> _Outline:
    if not codes:
        return _Outline("", 0, 0)
    corners = np.frombuffer(points).reshape(-1, 2)
    segments = Path(corners, np.frombuffer(codes, np.uint8)).iter_segments(simplify=False)
    data = "".join(
        "z" if code == Path.CLOSEPOLY else _COMMANDS[code] + " ".join(map(_whole, at.tolist()))
        for at, code in segments
    )
    return _Outline(data, corners[:, 1].min(), corners[:, 1].max())


def _whole(length: float) -> str:
    return f"{_SUBPIXELS * length:.0f}"


class _Renderer(RendererSVG):
    """Plain text and pictures go a shorter way. All else is drawn as matplotlib draws it."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._outlines: dict[str, str] = {}
        self._faces: dict[int, _Face] = {}

    def open_group(self, s: str, gid: str | None = None) -> None:
        """Groups only name the artists, for those who edit a file."""

    def close_group(self, s: str) -> None:
        pass

    def _shape(self, text: str, font: FontProperties) -> tuple[_Shaped, float]:
        """With its scale."""
        if (key := hash(font)) not in self._faces:
            self._faces[key] = _Face(font)
        return _shaped(text, self._faces[key]), font.get_size_in_points() / _EM

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        if ismath or not _is_plain(s):
            return super().get_text_width_height_descent(s, prop, ismath)
        shaped, scale = self._shape(s, prop)
        return tuple(scale * it for it in shaped.extent)

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        if ismath or not _is_plain(s) or _is_clipped(gc) or gc.get_rgb()[3] < 1:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        shaped, scale = self._shape(s, prop)
        self._outlines |= shaped.outlines
        scale /= _SUBPIXELS
        place = f"translate({x:.3f} {y:.3f}) rotate({-angle:g}) scale({scale:g} {-scale:g})"
        self.writer.start("g", fill=to_hex(gc.get_rgb()), transform=place)
        for letter in shaped.letters:
            self.writer.start("use", letter)
            self.writer.end()
        self.writer.end()

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        """`transform` gives the size of a picture that has not been resampled yet."""
        if not im.size:
            return
        picture, pixel = Image.fromarray(im[::-1]), 72 / self.image_dpi
        width, height = pixel * picture.width, pixel * picture.height
        if transform is not None:
            (left, bottom), (right, top) = transform.transform([(0, 0), (1, 1)])
            x, y, width, height = x + left, y + bottom, right - left, top - bottom
            size = math.ceil(width / pixel), math.ceil(height / pixel)
            picture = picture.resize(size, Image.Resampling.HAMMING)
        png = io.BytesIO()
        picture.save(png, "png", compress_level=2)
        box = {"x": x, "y": self.height - y - height, "width": width, "height": height}
        self.writer.element(
            "image",
            attrib={"xlink:href": f"data:image/png;base64,{b64encode(png.getvalue()).decode()}"}
            | {key: f"{it:.4f}" for key, it in box.items()},
            preserveAspectRatio="none",
        )

    def finalize(self) -> None:
        self.writer.start("defs")
        for name, outline in self._outlines.items():
            self.writer.element("path", id=name, d=outline)
        self.writer.end()
        super().finalize()


def _is_plain(text: str) -> bool:
    """Whether it runs from left to right, with no accent that is placed by its neighbour."""
    return text.isascii() or all(unicodedata.bidirectional(it) in _LEFT_TO_RIGHT for it in text)


def _is_clipped(gc: Any) -> bool:
    return gc.get_clip_rectangle() is not None or gc.get_clip_path()[0] is not None
