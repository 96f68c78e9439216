"""The general criteria, A 2.2: areas, the greatest GZ and GM."""

import math

import numpy as np

from hydromesh.analysis.sweep import HeelingSweep
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.rules.records import Check
from hydromesh.statics.righting.landmarks import greatest_gz

_AREAS = ((0, 30, 0.055), (0, 40, 0.090), (30, 40, 0.030))  # from, to, and the least in m·rad


def source(section: str) -> Message:
    return Message("IMO Intact Stability Code 2008, part A, {section}", section=section)


def general_checks(sweep: HeelingSweep, gm: Floats) -> list[list[Check]]:
    columns = [
        *(_areas(sweep, *row) for row in _AREAS),
        _levers_past_30(sweep),
        _peak_angles(sweep),
        [_gm(it) for it in gm.tolist()],
    ]
    return [list(row) for row in zip(*columns, strict=True)]


def _areas(sweep: HeelingSweep, start: int, stop: int, least: float) -> list[Check]:
    areas = sweep.area(math.radians(start), np.minimum(sweep.limit, math.radians(stop)))
    return [
        Check(
            f"imo_area_{start}_{stop}",
            Message("IMO: area from {start}° to {stop}°", start=start, stop=stop),
            area,
            ">=",
            least,
            "m·rad",
            source=source("2.2"),
            working=(
                f"θ_end = min({stop}°, θ_lim) = min({stop}°, {limit:.2f}°) = "
                f"{min(stop, limit):.2f}°",
                f"A = ∫GZ dθ ({start}° ≤ θ ≤ θ_end) = {area:.4f} m·rad",
            ),
            details=_details(sweep, i),
            remark=_cut_short(sweep, i, stop),
        )
        for i, (area, limit) in enumerate(
            zip(areas.tolist(), np.degrees(sweep.limit).tolist(), strict=True)
        )
    ]


def _levers_past_30(sweep: HeelingSweep) -> list[Check]:
    peaks, checks = greatest_gz(sweep.heel_range(math.radians(30), sweep.limit)), []
    for i, limit in enumerate(np.degrees(sweep.limit).tolist()):
        gz = float(peaks.gz[i]) if limit >= 30 else None
        checks.append(
            Check(
                "imo_gz_30",
                Message("IMO: GZ at 30° or beyond"),
                gz,
                ">=",
                0.20,
                "m",
                source=source("2.2"),
                working=(
                    f"θ_lim = {limit:.2f}° < 30°"
                    if gz is None
                    else f"max GZ(30° ≤ θ ≤ {limit:.2f}°) = "
                    f"GZ({math.degrees(peaks.heel[i]):.2f}°) = {gz:.4f} m",
                ),
                details=_details(sweep, i),
                remark=_cut_short(sweep, i, 30),
            )
        )
    return checks


def _peak_angles(sweep: HeelingSweep) -> list[Check]:
    peaks = greatest_gz(sweep.dry)
    return [
        Check(
            "imo_gz_max_angle",
            Message("IMO: heel of the greatest GZ"),
            heel,
            ">=",
            25.0,
            "°",
            source=source("2.2"),
            working=(
                f"max GZ(θ ≤ {math.degrees(sweep.limit[i]):.2f}°) = GZ({heel:.2f}°) = "
                f"{peaks.gz[i]:.4f} m",
            ),
            details={**_details(sweep, i), "gz_max_m": float(peaks.gz[i])},
            remark=_cut_short(sweep, i, 25),
        )
        for i, heel in enumerate(np.degrees(peaks.heel).tolist())
    ]


def _gm(gm: float) -> Check:
    title, working = Message("IMO: metacentric height"), (f"GM = {gm:.4f} m",)
    return Check("imo_gm", title, gm, ">=", 0.15, "m", source=source("2.2"), working=working)


def _details(sweep: HeelingSweep, i: int) -> dict[str, float | None]:
    flooding = math.degrees(sweep.flooding[i])
    return {
        "limit_angle_deg": math.degrees(sweep.limit[i]),
        "flooding_angle_deg": None if math.isnan(flooding) else flooding,
    }


def _cut_short(sweep: HeelingSweep, i: int, wanted: float) -> str:
    limit = math.degrees(sweep.limit[i])
    if limit >= wanted:
        return ""
    if sweep.limit[i] == sweep.flooding[i]:
        return Message("Water comes in at {angle:.1f}°; no lever counts beyond.", angle=limit)
    return Message("Stability is lost at {angle:.1f}°; no lever counts beyond.", angle=limit)
