"""The weather criterion, A 2.3: a steady beam wind, a roll into it, and then a gust."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.sweep import HeelingSweep
from hydromesh.formatting import degrees
from hydromesh.geometry.mesh.triangle_mesh import Floats, Ints
from hydromesh.loads.wind.load import WindLoad
from hydromesh.message import Message
from hydromesh.rules.codes.imo.formulas import GUST_FACTOR, WIND_PRESSURE, Roll
from hydromesh.rules.codes.imo.general import source
from hydromesh.rules.records import Check
from hydromesh.statics.hydrostatics import hydrostatic_table
from hydromesh.statics.righting.landmarks import (
    balance_angle,
    greatest_gz,
    immersion_angle,
    vanishing_angle,
)
from hydromesh.statics.solver.loading import GRAVITY


@dataclass(frozen=True)
class _Swing:
    """One case toward one side. Angles are in degrees, and NaN where they are never reached."""

    mass: float
    load: WindLoad
    roll: Roll | None
    lever: float
    steady: float
    deck_edge: float
    windward: float
    balance: float  # under the gust
    end: float
    below: float  # area a
    above: float  # area b
    comes_back: bool  # from the roll to windward
    dips: bool  # an opening, on that roll


def rolls(
    load_cases: LoadCases,
    case: Ints,
    toward: Floats,
    gm: Floats,
    keel_area: float,
    sharp_bilges: bool,
) -> list[Roll | None]:
    """None where GM is not above zero, so that it has no period."""
    hull, found = load_cases.design.hull, list[Roll | None]()
    bottom, water = hull.bounds[0, 2], load_cases.design.water
    for i, bearing, height in zip(case.tolist(), toward.tolist(), gm.tolist(), strict=True):
        (row,) = hydrostatic_table(hull, load_cases.draft[i : i + 1], water, bearing).rows
        loading = load_cases.loadings[i]
        roll = Roll(
            length=row.waterline_length_m or hull.axes.extent(bearing + 90),
            breadth=hull.axes.extent(bearing),
            draft=max(float(row.draft_m + hull.baseline - bottom), 1e-3),
            volume=loading.volume,
            kg=float(loading.cog[2] - bottom),
            gm=height,
            keel_area=keel_area,
            sharp_bilges=sharp_bilges,
        )
        found.append(roll if height > 0 else None)
    return found


def roll_angles(found: Sequence[Roll | None]) -> Floats:
    """In radians."""
    return np.radians([roll.angle if roll else 0.0 for roll in found])


def weather_checks(
    load_cases: LoadCases,
    case: Ints,
    sweep: HeelingSweep,
    loads: Sequence[WindLoad],
    found: Sequence[Roll | None],
) -> list[list[Check]]:
    """The sweep must reach as far to windward as the roll does, if its branch goes there."""
    lever = np.array([load.moment_knm for load in loads]) / load_cases.weight[case]
    gust = GUST_FACTOR * lever
    steady, balance = balance_angle(sweep.whole, lever), balance_angle(sweep.whole, gust)
    windward = steady - roll_angles(found)
    end = np.fmin(np.minimum(sweep.limit, math.radians(50)), vanishing_angle(sweep.whole, gust))
    start, middle = np.nan_to_num(windward), np.nan_to_num(balance)
    back = sweep.heel_range(np.minimum(start, sweep.rest), sweep.rest)
    # Past the loss of stability to windward, GZ turns positive and would shrink area a.
    comes_back = (start >= sweep.levers.start) & (
        greatest_gz(back).gz < 1e-7 * load_cases.loaded.radius
    )
    columns = zip(
        [load_cases.loadings[i].mass for i in case],
        loads,
        found,
        lever.tolist(),
        np.degrees(steady).tolist(),
        np.degrees(immersion_angle(sweep.whole, load_cases.downflooding.deck)).tolist(),
        np.degrees(windward).tolist(),
        np.degrees(balance).tolist(),
        np.degrees(end).tolist(),
        (gust * (balance - windward) - sweep.area(start, middle)).tolist(),
        (sweep.area(middle, end) - gust * np.maximum(end - balance, 0)).tolist(),
        comes_back.tolist(),
        np.isfinite(immersion_angle(back, sweep.downflooding)).tolist(),
        strict=True,
    )
    return [[_steady_heel(it), _areas(it)] for it in (_Swing(*row) for row in columns)]


def _steady_heel(swing: _Swing) -> Check:
    load, limit = swing.load, float(np.fmin(16.0, 0.8 * swing.deck_edge))
    holds = math.isfinite(swing.steady)
    return Check(
        "imo_wind_heel",
        Message("IMO: heel in a steady wind"),
        swing.steady if holds else None,
        "<=",
        limit,
        "°",
        source=source("2.3"),
        working=(
            f"l_w1 = P·A·Z / (1000·G·g) = {WIND_PRESSURE:g} × {load.area_m2:.2f} × "
            f"{load.lever_m:.3f} / (1000 × {swing.mass:.3f} × {GRAVITY}) = {swing.lever:.4f} m",
            f"GZ(φ0) = l_w1 → φ0 = {degrees(swing.steady)}",
            f"φ_max = min(16°, 0.8·φ_deck) = min(16°, 0.8 × {degrees(swing.deck_edge)}) = "
            f"{limit:.2f}°",
        ),
        details={
            "pressure_pa": WIND_PRESSURE,
            "area_m2": load.area_m2,
            "lever_m": load.lever_m,
            "heeling_moment_knm": load.moment_knm,
            "heeling_lever_m": swing.lever,
            "deck_edge_deg": swing.deck_edge if math.isfinite(swing.deck_edge) else None,
        },
        remark="" if holds else Message("The steady wind capsizes it."),
    )


def _areas(swing: _Swing) -> Check:
    gust, roll, ratio = GUST_FACTOR * swing.lever, swing.roll, None
    working = [f"l_w2 = 1.5·l_w1 = 1.5 × {swing.lever:.4f} = {gust:.4f} m"]
    details = {"heeling_lever_m": gust, "limit_angle_deg": swing.end}
    if roll:
        working += _roll_working(roll)
        details |= {"roll_deg": roll.angle, "roll_period_s": roll.period}
    if roll is None:
        remark: str = Message("It is unstable upright, so it has no period of roll.")
    elif math.isnan(swing.balance):
        remark = Message("The gust capsizes it.")
    elif not swing.comes_back:
        remark = Message("It loses its stability on the roll to windward.")
    else:
        ratio = swing.above / max(swing.below, 1e-12)
        dips = Message(
            "An opening dips on the roll to windward; the criterion does not count that."
        )
        remark = dips if swing.dips else ""
        details |= {"area_a_m_rad": swing.below, "area_b_m_rad": swing.above}
        working += [
            f"a = ∫(l_w2 − GZ) dθ ({swing.windward:.2f}° ≤ θ ≤ {swing.balance:.2f}°) = "
            f"{swing.below:.4f} m·rad",
            f"b = ∫(GZ − l_w2) dθ ({swing.balance:.2f}° ≤ θ ≤ {swing.end:.2f}°) = "
            f"{swing.above:.4f} m·rad",
            f"b / a = {swing.above:.4f} / {swing.below:.4f} = {ratio:.3f}",
        ]
    return Check(
        "imo_weather",
        Message("IMO: wind and rolling"),
        ratio,
        ">=",
        1.0,
        source=source("2.3"),
        working=tuple(working),
        details=details,
        remark=remark,
    )


def _roll_working(roll: Roll) -> list[str]:
    k, x1, x2, s = roll.factors
    return [
        f"C = 0.373 + 0.023·B/d − 0.043·L/100 = 0.373 + 0.023 × {roll.breadth:.3f} / "
        f"{roll.draft:.3f} − 0.043 × {roll.length:.3f} / 100 = {roll.c:.4f}",
        f"T = 2·C·B / √GM = 2 × {roll.c:.4f} × {roll.breadth:.3f} / √{roll.gm:.4f} = "
        f"{roll.period:.2f} s",
        f"r = 0.73 + 0.6·(KG − d)/d = 0.73 + 0.6 × ({roll.kg:.3f} − {roll.draft:.3f}) / "
        f"{roll.draft:.3f} = {roll.r:.4f}",
        "; ".join(
            f"{table.argument} = {argument:.3f} → {table.factor} = {table.at(argument):.3f}"
            for table, argument in roll.arguments.items()
        ),
        f"φ1 = 109·k·X1·X2·√(r·s) = 109 × {k:.3f} × {x1:.3f} × {x2:.3f} × √({roll.r:.4f} × "
        f"{s:.4f}) = {roll.angle:.2f}°",
    ]
