"""The result of checking a design."""

from dataclasses import dataclass, field
from typing import Literal

from hydromesh.analysis.load_cases import Outcome
from hydromesh.design.model import Design
from hydromesh.geometry.mesh.triangle_mesh import Point
from hydromesh.loads.wind.load import PressureRow
from hydromesh.message import Doubt
from hydromesh.result import Result
from hydromesh.rules.combined import WindAndCrowd
from hydromesh.rules.damage import DamageCase
from hydromesh.rules.records import Check, NotAssessed
from hydromesh.statics.position import Position


@dataclass(frozen=True)
class ConditionVerdict(Result):
    name: str
    passed: bool  # each check that was made
    outcome: Outcome
    mass_t: float
    cog_m: Point
    draft_m: float | None  # None, with the position, where it sinks or capsizes
    position: Position | None
    checks: tuple[Check, ...]
    wind_and_crowd: WindAndCrowd | None = None
    damage: tuple[DamageCase, ...] = ()  # the worst first


@dataclass(frozen=True)
class Governing:
    """The check with the least margin."""

    condition: str
    id: str
    title: str
    margin: float
    toward_deg: float | None


@dataclass(frozen=True)
class Verdict(Result):
    name: str
    passed: bool
    # "incomplete": nothing failed, but a required check was not made or a warning blocks.
    verdict: Literal["pass", "fail", "incomplete"]
    governing: Governing | None
    out_of_scope: tuple[str, ...]
    not_assessed: tuple[NotAssessed, ...]
    conditions: tuple[ConditionVerdict, ...]
    wind_pressures: tuple[PressureRow, ...]
    notes: tuple[str, ...]  # defaults and assumptions of the checks; the design has its own
    design: Design = field(repr=False, compare=False)

    @property
    def warnings(self) -> tuple[Doubt, ...]:
        """The doubts about the design and its checks, with those that block first."""
        found = self.design.doubts_among([*self.design.notes, *self.notes])
        return tuple(sorted(found, key=lambda it: (not it.blocking, it.accepted is not None)))
