"""What all figures share. Nothing here touches pyplot or rcParams."""

import io
import re
import warnings
from collections.abc import Sequence
from textwrap import fill, shorten
from typing import Any, Protocol, runtime_checkable

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from matplotlib.transforms import ScaledTranslation

from hydromesh.report.language import Language
from hydromesh.shown_units import label_unit, shown_as

INK, GREY, RULE = "#1c2733", "#5d6b7a", "#dde3e9"
BLUE, WATER, RED, AMBER, GREEN = "#14568f", "#d5e8f6", "#b3261e", "#b26a00", "#1d7044"
PURPLE, TEAL = "#7a4a9e", "#0f8a8f"
SERIES = (BLUE, AMBER, GREEN, PURPLE, TEAL, INK)
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":")
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}  # "$x^$" stays text
DPI = 200
MISSING_GLYPH = "Glyph .* missing from"  # a warning to ignore: the letter is drawn as a box

Entry = tuple[Artist, str]


class PlotFigure(Figure):
    """A figure that a notebook shows without pyplot."""

    def __init__(
        self, width: float = 6.4, height: float = 4.6, layout: Any = "constrained"
    ) -> None:
        super().__init__(figsize=(width, height), layout=layout)

    def encoded(self, kind: str) -> bytes:
        stream = io.BytesIO()
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", MISSING_GLYPH)
            self.savefig(stream, format=kind, dpi=DPI, facecolor="white")
        return stream.getvalue()

    def _repr_png_(self) -> bytes:
        return self.encoded("png")


@runtime_checkable
class Keyed(Protocol):
    """Axes that draw what `legend_below` is given by themselves."""

    def add_key(self, entries: Sequence[Entry], drop: float) -> None: ...


class _Numbers(ScalarFormatter):
    """In full, so that survey coordinates read as they do in the drawing."""

    def __init__(self, say: Language, factor: float) -> None:
        super().__init__(useOffset=False, useMathText=False, useLocale=False)
        self.set_scientific(False)
        self._say, self._factor = say, factor

    def set_locs(self, locs: Any) -> None:
        super().set_locs([it * self._factor for it in locs])

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._say.decimal(super().__call__(x * self._factor, pos))


class _RoundTicks(MaxNLocator):
    """At round figures of the unit that is shown. The data stay in SI."""

    def __init__(self, factor: float) -> None:
        super().__init__(nbins=6, steps=[1, 2, 2.5, 5, 10])
        self._factor = factor

    def tick_values(self, vmin: float, vmax: float) -> Any:
        return np.divide(
            super().tick_values(vmin * self._factor, vmax * self._factor), self._factor
        )


def plain_numbers(axis: Axis, say: Language, label: str = "") -> None:
    """In the unit that the label ends with, as that is shown."""
    factor = shown_as(label_unit(label)).factor
    axis.set_major_formatter(_Numbers(say, factor))
    if factor != 1:
        axis.set_major_locator(_RoundTicks(factor))


def framed(ax: Axes | None, say: Language, x: str, y: str, title: str = "") -> Axes:
    """The axes given, or new ones, with their labels and a light grid."""
    ax = ax or PlotFigure().add_subplot()
    ax.set_xlabel(say(x), color=INK, **PLAIN)
    ax.set_ylabel(say(y), color=INK, **PLAIN)
    set_title(ax, say(title))
    ax.grid(color=RULE, linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(GREY)
    ax.locator_params(nbins=6)
    ax.tick_params(color=GREY, labelcolor=INK, labelsize="small")
    plain_numbers(ax.xaxis, say, x)
    plain_numbers(ax.yaxis, say, y)
    return ax


def true_scale(ax: Axes, margin: float) -> None:
    """Equal scales, and room round the data. An ordinary margin would give way to the scales."""
    corners = ax.dataLim.get_points().copy()
    room = margin * (corners[1] - corners[0]).max()
    ax.update_datalim([corners[0] - room, corners[1] + room])
    ax.use_sticky_edges = False
    ax.margins(0)
    ax.autoscale()
    ax.set_aspect("equal", adjustable="datalim")
    ax.locator_params(axis="x", nbins=3 if abs(corners[0, 0]) > 1e4 else 6)


def set_title(ax: Axes, text: str) -> None:
    # A title with no place given is moved clear of the ticks at each draw, which is slow.
    ax.set_title(text, loc="left", y=1, fontsize="medium", fontweight="bold", color=INK, **PLAIN)


def label(ax: Axes, text: str, at: Any, offset: tuple[float, float], **style: Any) -> None:
    """Text beside a point, `offset` points away, legible on any ground."""
    across = "center" if offset[0] == 0 else "left" if offset[0] > 0 else "right"
    upward = "center" if offset[1] == 0 else "bottom" if offset[1] > 0 else "top"
    usual: dict[str, Any] = {
        "fontsize": "small",
        "color": INK,
        "ha": across,
        "va": upward,
        "zorder": 9,
    }
    halo = [withStroke(linewidth=2.5, foreground="white")]
    ax.annotate(
        text, at, offset, textcoords="offset points", path_effects=halo, **usual | style | PLAIN
    )


def legend_below(ax: Axes, entries: Sequence[Entry], drop: float = 0.45) -> None:
    """`drop` inches under the axes, where it can hide nothing."""
    if not entries:
        return
    texts = [shorten(text, 90, placeholder="…") for _, text in entries]
    texts = [fill(re.sub(r"(?<=\d) ", "\u00a0", text), 27) for text in texts]  # keep units on
    if isinstance(ax, Keyed):
        ax.add_key([(it, text) for (it, _), text in zip(entries, texts, strict=True)], drop)
        return
    below = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
    legend = ax.legend(
        [artist for artist, _ in entries],
        ["·"] * len(entries),  # a label that starts with "_" would be dropped
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=2,
        frameon=False,
        fontsize="small",
        columnspacing=1.2,
        handlelength=1.8,
        labelspacing=0.3,
    )
    for artist, text in zip(legend.get_texts(), texts, strict=True):
        artist.set(text=text, color=INK, **PLAIN)
