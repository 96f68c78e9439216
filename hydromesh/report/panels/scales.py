"""Grids, ticks and their figures, in a few artists.

Matplotlib's own axes build five artists for each tick, and measure each label three times.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hydromesh.report.panels.key import Key
from hydromesh.report.panels.labels import Labels
from hydromesh.report.plots.style import GREY, RULE, Entry

DIGIT = 0.075  # inches, in the small type of ticks
_TICK_GAP = 0.095  # inches from an axis to its figures


class _NoTicks:
    """An axis that keeps its limits, locator and formatter, and builds no ticks."""

    majorTicks: Any = ()
    minorTicks: Any = ()

    def get_major_ticks(self, numticks: int | None = None) -> list[Any]:
        return []

    get_minor_ticks = get_major_ticks

    def draw(self, renderer: Any) -> None:
        pass


class _XAxis(_NoTicks, XAxis):
    pass


class _YAxis(_NoTicks, YAxis):
    pass


class RuledAxes(Axes):
    """Axes whose scales `add_scales` draws, as `style.framed` would have them."""

    key: Key | None = None

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure, 111)
        for spine in self.spines.values():  # the first tick would have placed them
            spine.set_position(("outward", 0))
        self.set_title("", y=1)  # or matplotlib 3.9 asks the ticks where a title would go

    def _init_axis(self) -> None:  # the hook of matplotlib's custom projections
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)

    def add_key(self, entries: Sequence[Entry], drop: float) -> None:
        self.key = Key(self, entries, drop)
        self.add_artist(self.key)

    def add_scales(self) -> None:
        """Once the axes have their place and their limits."""
        self.apply_aspect()
        for axis, along in (
            (self.xaxis, self.get_xaxis_transform()),
            (self.yaxis, self.get_yaxis_transform()),
        ):
            is_x, (low, high) = axis is self.xaxis, sorted(axis.get_view_interval())
            order, slack = slice(None, None, 1 if is_x else -1), 1e-9 * (high - low)
            every = list(axis.get_majorticklocs())
            labelled = zip(every, axis.get_major_formatter().format_ticks(every), strict=True)
            ticks = {at: text for at, text in labelled if low - slack <= at <= high + slack}
            if not ticks:
                continue
            grid = np.repeat(list(ticks), 3), np.tile([0, 1, np.nan], len(ticks))
            self.add_artist(Line2D(*grid[order], color=RULE, lw=0.6, zorder=0.5, transform=along))
            marks = Line2D(*(list(ticks), [0] * len(ticks))[order], transform=along, clip_on=False)
            marks.set(ls="", marker=3 if is_x else 0, ms=3.5, mew=0.8, color=GREY)
            self.add_artist(marks)
            figures = [((at, 0)[order], text) for at, text in ticks.items()]
            self.add_artist(
                Labels(figures, along, "top" if is_x else "right", (0, -_TICK_GAP)[order])
            )
            gap = 0.27 if is_x else _TICK_GAP + 0.05 + DIGIT * max(map(len, ticks.values()))
            name = [((0.5, 0)[order], axis.get_label_text())]
            anchor: Any = "top" if is_x else "foot"
            self.add_artist(
                Labels(name, self.transAxes, anchor, (0, -gap)[order], "medium", not is_x)
            )
