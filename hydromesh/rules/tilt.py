"""The check on tilt at rest, which several rule sets make."""

import numpy as np

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.rules.records import Check
from hydromesh.statics.solver.equilibrium import tilt
from hydromesh.statics.solver.pose import bearing


def tilt_check(
    load_cases: LoadCases, case: int, name: str, title: str, limit: float, source: str
) -> Check:
    solution = load_cases.rest.solutions[case : case + 1]
    value, heel, trim = np.degrees([tilt(solution)[0], solution.heel[0], solution.trim[0]]).tolist()
    return Check(
        name,
        title,
        value,
        "<=",
        limit,
        "°",
        toward_deg=round(bearing(-solution.up[0]), 1) if value > 1e-4 else None,
        source=source,
        working=(
            f"α = acos(cos θ·cos ψ) = acos(cos {abs(heel):.3f}° × cos {abs(trim):.3f}°) = "
            f"{value:.3f}°",
        ),
        details={"heel_deg": heel, "trim_deg": trim},
    )
