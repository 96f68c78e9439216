"""The Ukrainian small-craft rules as quoted in [2015]. Lengths in m, angles in degrees."""

import math

MAX_LENGTH = 24.0
MAX_PEOPLE = 12
WAVE_HEIGHTS = {2: 2.0, 3: 1.2, 4: 0.6, 5: 0.3}  # by navigation area


def least_freeboard(area: int) -> float:
    """[2015] eq. 7, for navigation area 2 to 5."""
    return {2: 0.50, 3: 0.30, 4: 0.15, 5: 0.10}[area]


def least_wind_ratio(length: float, volume: float) -> float:
    """[2015] eq. 8: L / √V. It has a dimension, so it holds in metres only."""
    return length / math.sqrt(volume)


def allowed_crowd_heel(length: float, *, max_length: float = MAX_LENGTH) -> float:
    """θ_R of [2015] eq. 14–21. Far out of scope the formula turns negative, so it stops at 1°."""
    return max(10 + (max_length - length) ** 3 / 600, 1.0)


def least_gm(crowd_moment: float, weight: float, allowed_heel: float) -> float:
    """[2015] eq. 14–21, for a moment in kN·m and a weight in kN."""
    return crowd_moment / (weight * math.sin(math.radians(allowed_heel)))


def crowd_heel_by_gm(crowd_moment: float, weight: float, gm: float) -> float | None:
    """[2015] eq. 22: sin θ = M / (G·g·GM). None where that has no answer."""
    if gm <= 0 or crowd_moment > weight * gm:
        return None
    return math.degrees(math.asin(crowd_moment / (weight * gm)))
