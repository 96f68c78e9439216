"""Each check's margin by the bearing that the hull heels toward."""

from collections.abc import Sequence

import numpy as np
from matplotlib.projections.polar import PolarAxes
from numpy.typing import ArrayLike

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.report.language import Language
from hydromesh.report.plots import style
from hydromesh.rules.records import Check

_RINGS = (0, 1, 3, 10)


def draw_margins(ax: PolarAxes, checks: Sequence[Check], title: str, say: Language) -> None:
    """Bow up. Margins span decades, so the scale is linear near zero and logarithmic far out."""
    ax.set_theta_zero_location("N")
    ax.set_theta_direction(-1)
    entries: list[style.Entry] = []
    for i, check in enumerate(checks):
        bearing, margin = np.array([*check.by_bearing, check.by_bearing[0]]).T
        bearing[-1] += 360
        colour, is_round = style.SERIES[i % 6], is_all_round(check)
        look = {"ls": style.DASHES[i % 4]} if is_round else {"ls": "", "marker": "osD^"[i % 4]}
        (line,) = ax.plot(np.radians(bearing), _radius(margin), color=colour, lw=1.5, **look)
        if is_round:
            worst = np.radians(check.toward_deg or 0)
            ax.plot(worst, _radius(check.margin), "o", color=colour, ms=4.5, clip_on=False)
        entries.append((line, say(check.title)))
    greatest = max(margin for check in checks for _, margin in check.by_bearing)
    rings = _RINGS[: max(sum(ring < greatest for ring in _RINGS) + 1, 2)]
    circle = np.linspace(0, 2 * np.pi, 73)
    fails = ax.fill_between(circle, _radius(-1) - 0.2, 0, color=style.RED, alpha=0.16, lw=0)
    ax.set_ylim(float(_radius(-1)) - 0.2, float(_radius(rings[-1])) + 0.2)
    ax.set_yticks(_radius(rings), [""] * len(rings))
    for ring in rings:
        at = (np.radians(20), float(_radius(ring)))
        style.label(ax, f"{100 * ring}%", at, (0, 0), fontsize="x-small", color=style.GREY)
    sides = (Message("bow"), Message("stbd"), Message("stern"), Message("port"))
    names = [say(sides[at // 90]) if at % 90 == 0 else f"{at}°" for at in range(0, 360, 45)]
    ax.set_xticks(np.radians(range(0, 360, 45)), names, fontsize="small", color=style.INK)
    ax.grid(color=style.RULE)
    ax.spines["polar"].set_color(style.GREY)
    ax.set_title(
        title, y=1, pad=27, fontsize="medium", fontweight="bold", color=style.INK, **style.PLAIN
    )
    style.legend_below(ax, [*entries, (fails, say(Message("Fails")))], drop=0.3)


def is_all_round(check: Check) -> bool:
    """Whether its bearings lie close enough to be joined by a line."""
    bearings = [bearing for bearing, _ in check.by_bearing]
    return bool(np.diff([*bearings, bearings[0] + 360]).max() <= 45)


def _radius(margin: ArrayLike) -> Floats:
    return np.arcsinh(1.2 * np.clip(np.asarray(margin, dtype=float), -1, _RINGS[-1]))
