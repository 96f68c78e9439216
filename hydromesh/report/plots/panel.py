"""The report's figures, laid out by rule: measuring every label takes longer than drawing it."""

from typing import Any

from hydromesh.report.plots.style import PlotFigure

_DIGIT, _LINE = 0.075, 0.162  # inches, in the small type of ticks and legends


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
        return super().encoded(kind)
