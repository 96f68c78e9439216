"""The loads on the hull as a beam."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from hydromesh.analysis.strength.sectional_loads import LOADS
from hydromesh.result import Result
from hydromesh.statics.solver.wave import Wave


@dataclass(frozen=True)
class CutLoads:
    """What weight and buoyancy on the side with the lower coordinate put on one cut.

    Attributes:
        condition: Its name.
        flooded: The names of the holed spaces.
        axis, at_m: The cut lies square to "x" or "y", at this coordinate.
        in_gap: Whether it runs between floats, where beams or joints carry all.
        shear_kn: Positive upward.
        bending_knm: Positive in sagging.
        torque_knm: Right-handed about the axis through G.
        waves: After a search, the wave that gives each of those three, by its key; None where
            still water is worse.
    """

    condition: str
    flooded: tuple[str, ...]
    axis: str
    at_m: float
    in_gap: bool
    shear_kn: float
    bending_knm: float
    torque_knm: float
    waves: dict[str, Wave | None] | None = None


@dataclass(frozen=True)
class Extreme:
    """The greatest of one load over all cases and cuts along an axis, or the least freeboard.

    Attributes:
        quantity: "shear_kn", "bending_knm", "torque_knm" or "freeboard_m". Bending has an
            extreme for each of its signs.
        value: In the unit of that key.
        axis, at_m: Of the cut; None for the freeboard.
        condition, flooded, wave: The case.
    """

    quantity: str
    value: float
    axis: str | None
    at_m: float | None
    condition: str
    flooded: tuple[str, ...]
    wave: Wave | None


@dataclass(frozen=True)
class Loads:
    """One figure of each kind, with its sign.

    Attributes:
        shear_kn, bending_knm, torque_knm: As in `CutLoads`.
    """

    shear_kn: float
    bending_knm: float
    torque_knm: float


@dataclass(frozen=True)
class Worst(Loads):
    """The greatest loads of all.

    Attributes:
        freeboard_m: The least, intact.
        extremes: Where and when each arises, by axis.
    """

    freeboard_m: float
    extremes: tuple[Extreme, ...]


@dataclass(frozen=True)
class Strength(Result):
    """Shear, bending and torque. They are loads and not stresses, and any wave is static.

    Attributes:
        name: The design's.
        wave: The one that was given.
        wave_height_m: That of the waves that were searched.
        rows: For each case and cut; the intact cases come first.
        worst: The greatest of them.
        closure: The most that is left at the far end in any case. It should be nothing.
        point_share: The share of the weight that has no stated extent.
        notes: What was assumed or done, with the warnings among them.

    Example:
        >>> twin = hm.read_design("fixtures/twin_floats/design.toml")
        >>> [round(row.at_m, 3) for row in hm.strength(twin, wave=0).rows if row.in_gap]
        [-1.4, 0.0, 1.4]
    """

    name: str
    wave: Wave | None
    wave_height_m: float | None
    rows: tuple[CutLoads, ...]
    worst: Worst
    closure: Loads
    point_share: float
    notes: tuple[str, ...]
    still_water: tuple[CutLoads, ...] = field(repr=False)  # the intact rows with no wave


def greatest_by_cut(rows: Sequence[CutLoads]) -> list[CutLoads]:
    """A row for each cut, with the greatest of each load over all cases."""
    by_cut: dict[tuple[str, float], list[CutLoads]] = {}
    for row in rows:
        by_cut.setdefault((row.axis, row.at_m), []).append(row)
    return [
        replace(some[0], **{key: max((getattr(it, key) for it in some), key=abs) for key in LOADS})
        for some in by_cut.values()
    ]
