"""The report's figures, laid out by rule: measuring every label takes longer than drawing it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation, Transform

from hydromesh.report.plots.style import GREY, INK, PLAIN, RULE, PlotFigure

_DIGIT, _LINE = 0.075, 0.162  # inches, in the small type of ticks and legends
_TICK_GAP = 0.095  # inches from an axis to its figures


class PlotPanel(PlotFigure):
    """One axes, `height` inches high. The figure grows downward to hold its legend."""

    def __init__(self, width: float, height: float, right: float = 0.15, **kind: Any) -> None:
        super().__init__(width, height, layout="none")
        self.ax = self.add_subplot(**kind)
        self._height, self._right = height, right

    def encoded(self, kind: str) -> bytes:
        ax, width = self.ax, self.get_figwidth()
        left, bottom, top = 0.15, 0.05, 0.28 if ax.get_title("left") else 0.1
        if ax.name == "polar":
            bottom, top = 0.33, 0.52
        elif ax.axison and ax.get_ylabel():
            ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
            # One digit more where equal scales may yet move the ticks.
            digits = max(map(len, ticks)) + 2 * (ax.get_aspect() != "auto")
            left, bottom = 0.36 + _DIGIT * digits, 0.5
        if (legend := ax.get_legend()) and legend.get_gid() == "below":
            lines = [text.get_text().count("\n") + 1 for text in legend.get_texts()]
            half = (len(lines) + 1) // 2
            bottom += 0.1 + _LINE * max(sum(lines[:half]), sum(lines[half:]))
        height = bottom + self._height + top
        self.set_figheight(height)
        self.subplots_adjust(
            left / width, bottom / height, 1 - self._right / width, 1 - top / height
        )
        if ax.name != "polar" and ax.axison and ax.xaxis.get_visible():
            _scales_by_rule(ax)
        return super().encoded(kind)


def _scales_by_rule(ax: Axes) -> None:
    """Draw the grid, ticks and labels of `style.framed` in a third of matplotlib's time.

    Its own axes build five artists for each tick, and measure each label three times.
    """
    ax.apply_aspect()

    def write(text: str, at: Any, on: Transform, inches: Any, **look: Any) -> None:
        moved = on + ScaledTranslation(inches[0], inches[1], ax.figure.dpi_scale_trans)
        ax.add_artist(
            Text(at[0], at[1], text, color=INK, transform=moved, clip_on=False, **look | PLAIN)
        )

    for axis, along in ((ax.xaxis, ax.get_xaxis_transform()), (ax.yaxis, ax.get_yaxis_transform())):
        is_x, (low, high) = axis is ax.xaxis, sorted(axis.get_view_interval())
        order, slack = slice(None, None, 1 if is_x else -1), 1e-9 * (high - low)
        every = list(axis.get_majorticklocs())
        labelled = zip(every, axis.get_major_formatter().format_ticks(every), strict=True)
        ticks = {at: text for at, text in labelled if low - slack <= at <= high + slack}
        axis.set_visible(False)
        if not ticks:
            continue
        grid = np.repeat(list(ticks), 3), np.tile([0, 1, np.nan], len(ticks))
        ax.add_artist(Line2D(*grid[order], color=RULE, lw=0.6, zorder=0.5, transform=along))
        marks = Line2D(*(list(ticks), [0] * len(ticks))[order], transform=along, clip_on=False)
        marks.set(ls="", marker=3 if is_x else 0, ms=3.5, mew=0.8, color=GREY)
        ax.add_artist(marks)
        side = {"ha": "center", "va": "top"} if is_x else {"ha": "right", "va": "center_baseline"}
        for at, text in ticks.items():
            write(text, (at, 0)[order], along, (0, -_TICK_GAP)[order], size="small", **side)
        if is_x:
            write(ax.get_xlabel(), (0.5, 0), ax.transAxes, (0, -0.27), ha="center", va="top")
        else:
            gap = _TICK_GAP + 0.05 + _DIGIT * max(map(len, ticks.values()))
            look = {"ha": "right", "va": "center", "rotation": 90}
            write(ax.get_ylabel(), (0, 0.5), ax.transAxes, (-gap, 0), **look)
