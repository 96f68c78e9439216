"""Each check's margin by the bearing that the hull heels toward."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Circle, PathPatch
from matplotlib.path import Path
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.report.language import Language
from hydromesh.report.panels.labels import Labels
from hydromesh.report.panels.panel import PlotPanel
from hydromesh.report.plots import style
from hydromesh.rules.records import Check

_RINGS = (0, 1, 3, 10)
_SPARE = 0.2  # of the radius, inside the least margin and outside the last ring
_DIAMETER, _NAME_GAP = 2.8, 0.195  # inches; the gap is from the rim to the middle of a name


def margins_panel(checks: Sequence[Check], title: str, say: Language) -> PlotPanel:
    """Bow up. Margins span decades, so the scale is linear near zero and logarithmic far out.

    It is drawn on plain axes, since polar ones take three times as long.
    """
    panel = PlotPanel(4.6, _DIAMETER, rim=(0.33, 0.52))
    greatest = max(margin for check in checks for _, margin in check.by_bearing)
    rings = _RINGS[: max(sum(ring < greatest for ring in _RINGS) + 1, 2)]
    ax, entries = panel.ax, list[style.Entry]()
    fails = _dial(ax, rings, say)
    for i, check in enumerate(checks):
        bearing, margin = np.array([*check.by_bearing, check.by_bearing[0]]).T
        colour, is_round = style.SERIES[i % 6], is_all_round(check)
        look = {"ls": style.DASHES[i % 4]} if is_round else {"ls": "", "marker": "osD^"[i % 4]}
        (line,) = ax.plot(*_place(bearing, _radius(margin)), color=colour, lw=1.5, **look)
        if is_round:
            worst = _place(check.toward_deg or 0, _radius(check.margin))
            ax.plot(*worst, "o", color=colour, ms=4.5, clip_on=False)
        entries.append((line, say(check.title)))
    ax.set_title(
        title, y=1, pad=27, fontsize="medium", fontweight="bold", color=style.INK, **style.PLAIN
    )
    style.legend_below(ax, [*entries, (fails, say(Message("Fails")))], drop=0.3)
    return panel


def _dial(ax: Axes, rings: Sequence[int], say: Language) -> Artist:
    """The rings and spokes with their names. It gives the disc where a check fails."""
    rim, spokes = float(_radius(rings[-1])) + _SPARE, range(0, 360, 45)
    ax.set_axis_off()
    ax.set(xlim=(-rim, rim), ylim=(-rim, rim), aspect="equal")
    fails = ax.add_artist(Circle((0, 0), float(_radius(0)), color=style.RED, alpha=0.16, lw=0))
    grid = [Path.circle(radius=it) for it in _radius(rings)]
    grid += [Path(_place([at, at], [0, rim]).T) for at in spokes]
    look: dict[str, Any] = {"fill": False, "lw": 0.8, "clip_on": False}
    ax.add_artist(PathPatch(Path.make_compound_path(*grid), ec=style.RULE, zorder=1.5, **look))
    ax.add_artist(Circle((0, 0), rim, ec=style.GREY, zorder=2.5, **look))
    for ring in rings:
        at = _place(20, _radius(ring))
        style.label(ax, f"{100 * ring}%", at, (0, 0), fontsize="x-small", color=style.GREY)
    sides = (Message("bow"), Message("stbd"), Message("stern"), Message("port"))
    names = [say(sides[at // 90]) if at % 90 == 0 else f"{at}°" for at in spokes]
    places = _place(spokes, rim * (1 + 2 * _NAME_GAP / _DIAMETER)).T
    ax.add_artist(Labels(zip(places, names, strict=True), ax.transData, "centre"))
    return fails


def is_all_round(check: Check) -> bool:
    """Whether its bearings lie close enough to be joined by a line."""
    bearings = [bearing for bearing, _ in check.by_bearing]
    return bool(np.diff([*bearings, bearings[0] + 360]).max() <= 45)


def _radius(margin: ArrayLike) -> Floats:
    clipped = np.clip(np.asarray(margin, dtype=float), -1, _RINGS[-1])
    return np.arcsinh(1.2 * clipped) + np.arcsinh(1.2) + _SPARE


def _place(bearing: ArrayLike, radius: ArrayLike) -> Floats:
    """x and y, with bearings clockwise from the top."""
    angle = np.radians(bearing)
    return np.array([np.sin(angle), np.cos(angle)]) * radius
