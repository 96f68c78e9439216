"""Many short texts as one artist: matplotlib takes longer to build a `Text` than to draw it."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.font_manager import FontProperties
from matplotlib.transforms import Transform

from hydromesh.report.plots.style import INK

# From the anchor to the start of the baseline: in widths of the text, and in ems across it.
_ANCHORS = {
    "top": (-0.5, -0.76),
    "right": (-1, -0.38),
    "left": (0, -0.26),
    "centre": (-0.5, -0.26),
    "foot": (-0.5, 0.24),
}


class Labels(Artist):
    """Plain lines of text in one style. Each has its anchor `inches` from its point."""

    zorder = 3

    def __init__(
        self,
        texts: Iterable[tuple[Any, str]],
        on: Transform,
        anchor: Literal["top", "right", "left", "centre", "foot"],
        inches: Any = (0, 0),
        size: str = "small",
        is_upright: bool = False,
    ) -> None:
        super().__init__()
        self.texts, self._font = list(texts), FontProperties(size=size)
        self._anchor, self._inches, self._is_upright = anchor, inches, is_upright
        self.set_transform(on)

    def draw(self, renderer: Any) -> None:
        inch, ink = renderer.points_to_pixels(72), renderer.new_gc()
        em, (along, across) = self._font.get_size_in_points() * inch / 72, _ANCHORS[self._anchor]
        ink.set_foreground(INK)
        points = self.get_transform().transform([at for at, _ in self.texts])
        points = points + inch * np.array(self._inches)
        for (x, y), (_, text) in zip(points.tolist(), self.texts, strict=True):
            width, *_ = renderer.get_text_width_height_descent(text, self._font, False)
            right, up = along * width, across * em
            x, y = (x - up, y + right) if self._is_upright else (x + right, y + up)
            if renderer.flipy():
                y = renderer.get_canvas_width_height()[1] - y
            renderer.draw_text(ink, x, y, text, self._font, 90 * self._is_upright)
        ink.restore()
