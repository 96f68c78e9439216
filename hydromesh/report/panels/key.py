"""The key under a panel. It looks like matplotlib's legend, which measures each text five times."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D, Transform

from hydromesh.report.panels.labels import Labels
from hydromesh.report.plots.style import Entry

# In ems of the small type.
_SAMPLE, _SAMPLE_GAP, _COLUMN_GAP = 1.8, 0.8, 1.2
_TOP, _ROW_GAP, _LINE = 0.9, 0.3, 1.2
_ROOM = 0.162  # inches for each line, gaps included


class Key(Artist):
    """Two columns, centred `drop` inches under the axes. An entry is a line or a patch."""

    zorder = 5

    def __init__(self, ax: Axes, entries: Sequence[Entry], drop: float) -> None:
        super().__init__()
        rows, half = [(it, text.split("\n")) for it, text in entries], (len(entries) + 1) // 2
        self._columns = [it for it in (rows[:half], rows[half:]) if it]
        self._ax, self._drop = ax, drop

    @property
    def height(self) -> float:
        """In inches."""
        return 0.1 + _ROOM * max(sum(len(lines) for _, lines in it) for it in self._columns)

    def draw(self, renderer: Any) -> None:
        font = FontProperties(size="small")
        em = renderer.points_to_pixels(font.get_size_in_points())

        def width(line: str) -> float:
            return float(renderer.get_text_width_height_descent(line, font, False)[0] / em)

        widths = [max(width(line) for _, lines in it for line in lines) for it in self._columns]
        *lefts, end = accumulate(
            (it + _SAMPLE + _SAMPLE_GAP + _COLUMN_GAP for it in widths), initial=0.0
        )
        x, y = self._ax.transAxes.transform((0.5, 0))
        x, y = x - em * (end - _COLUMN_GAP) / 2, y - renderer.points_to_pixels(72 * self._drop)
        in_ems, texts = Affine2D().scale(em).translate(x, y), []
        for left, column in zip(lefts, self._columns, strict=True):
            top = -_TOP
            for artist, lines in column:
                height = 1 if len(lines) == 1 else _LINE * len(lines)
                middle = top - height / 2
                _sample(artist, left, middle + 0.09, in_ems).draw(renderer)
                for i, line in enumerate(lines):
                    up = middle + _LINE * ((len(lines) - 1) / 2 - i)
                    texts.append(((left + _SAMPLE + _SAMPLE_GAP, up), line))
                top -= height + _ROW_GAP
        Labels(texts, in_ems, "left").draw(renderer)


def _sample(like: Artist, left: float, middle: float, on: Transform) -> Artist:
    sample: Artist
    if isinstance(like, Line2D):
        sample = Line2D([left, left + _SAMPLE / 2, left + _SAMPLE], [middle] * 3, markevery=[1])
    else:
        sample = Rectangle((left, middle - 0.35), _SAMPLE, 0.7)
    sample.update_from(like)
    sample.set_transform(on)
    sample.set_clip_on(False)
    return sample
