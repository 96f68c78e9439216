"""One of the report's figures, laid out by rule: measuring its labels takes longer than drawing."""

from hydromesh.report.panels.scales import DIGIT, RuledAxes
from hydromesh.report.panels.svg import as_svg
from hydromesh.report.plots.style import PlotFigure


class PlotPanel(PlotFigure):
    """One axes, `height` inches high. The figure grows downward to hold its legend.

    `rim` is the room below and above the axes, in inches, if they have labels of their own there.
    """

    def __init__(
        self,
        width: float,
        height: float,
        right: float = 0.15,
        rim: tuple[float, float] | None = None,
    ) -> None:
        super().__init__(width, height, layout="none")
        self.ax = RuledAxes(self)
        self.add_subplot(self.ax)
        self._height, self._right, self._rim = height, right, rim

    def encoded(self, kind: str) -> bytes:
        ax, width = self.ax, self.get_figwidth()
        left, (bottom, top) = 0.15, self._rim or (0.05, 0.28 if ax.get_title("left") else 0.1)
        if ax.axison and ax.get_ylabel():
            ticks = ax.yaxis.get_major_formatter().format_ticks(list(ax.get_yticks()))
            # One digit more where equal scales may yet move the ticks.
            digits = max(map(len, ticks)) + 2 * (ax.get_aspect() != "auto")
            left, bottom = 0.36 + DIGIT * digits, 0.5
        bottom += ax.key.height if ax.key else 0
        height = bottom + self._height + top
        self.set_figheight(height)
        self.subplots_adjust(
            left / width, bottom / height, 1 - self._right / width, 1 - top / height
        )
        if ax.axison:
            ax.add_scales()
        return as_svg(self).encode() if kind == "svg" else super().encoded(kind)
