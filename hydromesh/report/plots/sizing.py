"""Where a design passes over its parameters, and which check stops the rest."""

from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from hydromesh.arguments import public
from hydromesh.message import Message
from hydromesh.report.language import Language
from hydromesh.report.plots import style
from hydromesh.shown_units import shown_as
from hydromesh.studies.size.result import Sizing

_PASSES = "#8fd0a6"
_STOPS = ("#e9b8b4", "#f3d9a4", "#b9d3ea", "#d5c3e6", "#d9d9d9", "#e6c9a8")
_HATCHES = ("//", "..", "\\\\", "xx", "--", "oo")


@public
def plot_sizing(sizing: Sizing, ax: Axes | None = None, *, lang: str = "en") -> Axes:
    """A band along the searched parameter for each step of the other, coloured by what fails.

    It is shown as passing only between two values that passed.

    Args:
        sizing: What `size` returns. With `region=True` it covers the whole range.
        ax: The matplotlib axes to draw on. Default: those of a new figure.
        lang: The language of the labels: "en" or "uk".

    Returns:
        The axes.

    Raises:
        InputError: An argument cannot be used.

    Example:
        >>> twin = hm.read_design("fixtures/twin_floats/design.toml")
        >>> hm.plot_sizing(hm.size(twin, vary={"depth": "0.9:1.1:0.2"})).get_xlabel()
        'depth, m'
    """
    say, (*other, name) = Language(lang), sizing.varied
    ax = ax or style.PlotFigure(7.5, 5.5 if other else 2.6).add_subplot()
    style.framed(ax, say, "", "", Message("Where it passes, and what stops the rest"))
    for axis, key in zip((ax.xaxis, ax.yaxis), (name, *other), strict=False):
        unit = sizing.units.get(key, "")
        axis.set_label_text(f"{key}, {say.unit(shown_as(unit).unit)}".rstrip(", "), **style.PLAIN)
        style.plain_numbers(axis, say, f"{key}, {unit}")
    rows = [next(iter(it.held.values()), 0.0) for it in sizing.scans]
    thickness = abs(rows[1] - rows[0]) if len(rows) > 1 else 1.0
    looks: dict[str, dict[str, Any]] = {say(Message("Passes")): {"facecolor": _PASSES}}
    for row, scan in zip(rows, sizing.scans, strict=True):
        bands: dict[str, list[list[float]]] = {}
        for a, b in pairwise(scan.tried):
            middle = (a.value + b.value) / 2
            for start, stop, why in (
                (a.value, middle, a.obstacle or b.obstacle),
                (middle, b.value, b.obstacle or a.obstacle),
            ):
                runs = bands.setdefault(say(why.title if why else Message("Passes")), [])
                if runs and runs[-1][1] == start:
                    runs[-1][1] = stop
                else:
                    runs.append([start, stop])
        for title, runs in bands.items():
            k = (len(looks) - 1) % len(_STOPS)
            look = looks.setdefault(title, {"facecolor": _STOPS[k], "hatch": _HATCHES[k]})
            spans = [(min(run), abs(run[1] - run[0])) for run in runs]
            ax.broken_barh(spans, (row - thickness / 2, thickness), edgecolor="white", lw=0, **look)
    found = np.array([it.value for it in sizing.scans], dtype=float)
    (line,) = ax.plot(found, rows, "o-", color=style.INK, lw=1.2, ms=4, clip_on=False)
    if not other:
        ax.set_yticks([])
    ax.grid(visible=False)
    ax.margins(0)
    entries: list[style.Entry] = [(Patch(ec="white", **it), key) for key, it in looks.items()]
    style.legend_below(ax, [*entries, (line, say(Message("First value that passes")))])
    return ax
