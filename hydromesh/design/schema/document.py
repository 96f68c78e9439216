"""The whole design file."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from hydromesh import input_limits
from hydromesh.design.schema.berth import PileSpec, SiteSpec
from hydromesh.design.schema.claimed import ClaimedSpec
from hydromesh.design.schema.fields import (
    FileName,
    KeyFault,
    Length,
    Name,
    Position,
    Rare,
    Spec,
    checked_by,
    choice,
    one_or_more,
)
from hydromesh.design.schema.formulas import resolved
from hydromesh.design.schema.loads import ConditionSpec, DeckSpec, MassSpec, PeopleSpec, TankSpec
from hydromesh.design.schema.rules import CriterionSpec, DamageSpec, RulesSpec
from hydromesh.design.schema.shapes import (
    CompartmentSpec,
    HullSpec,
    OpeningSpec,
    SuperstructureSpec,
)
from hydromesh.design.schema.survey import SurveySpec
from hydromesh.design.schema.wind import WindSpec
from hydromesh.units import WATERS, parse_water

FORMAT = 1

# An entry of these needs no name: it is then called after its table.
_NAMED_BY_TABLE = (
    "hull",
    "superstructure",
    "mass",
    "tank",
    "compartment",
    "opening",
    "deck",
    "pile",
)
_LISTS = (*_NAMED_BY_TABLE, "condition", "criterion")


class DesignSpec(Spec):
    format: int
    name: Name | None = None
    water: Annotated[float, checked_by(lambda it: parse_water(resolved(it)))] = WATERS["fresh"]
    baseline: Length | None = None
    deck_edge: Annotated[tuple[Position, ...], one_or_more(lambda text: [text])] | None = None
    output_units: Annotated[str, choice("si", "us")] = "si"
    parameters: dict[str, Any] = Field(default_factory=dict)  # read before the rest
    rule_files: Annotated[tuple[FileName, ...], one_or_more(lambda text: [text])] = ()
    hull: tuple[HullSpec, ...] = ()
    superstructure: tuple[SuperstructureSpec, ...] = ()
    mass: tuple[MassSpec, ...] = ()
    tank: tuple[TankSpec, ...] = ()
    compartment: tuple[CompartmentSpec, ...] = ()
    opening: tuple[OpeningSpec, ...] = ()
    deck: tuple[Rare[DeckSpec], ...] = ()
    condition: tuple[ConditionSpec, ...] = ()
    people: PeopleSpec | None = None
    wind: WindSpec | None = None
    damage: DamageSpec | None = None
    rules: RulesSpec = Field(default_factory=RulesSpec)
    criterion: tuple[Rare[CriterionSpec], ...] = ()
    claimed: Rare[ClaimedSpec] = Field(default_factory=ClaimedSpec.model_construct)
    pile: tuple[Rare[PileSpec], ...] = ()
    site: Rare[SiteSpec] = Field(default_factory=SiteSpec.model_construct)
    survey: Rare[SurveySpec] | None = None
    accept: dict[str, Name] = Field(default_factory=dict)  # the reason, by the id of a warning

    # This runs before the search for unknown keys, which a newer format would fail misleadingly.
    @model_validator(mode="before")
    @classmethod
    def _prepare(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        _check_format(data.get("format"))
        lists = {key: _entries(key, data[key]) for key in _LISTS if data.get(key) is not None}
        return {**data, **lists}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if not self.hull:
            raise KeyFault("nothing floats. Add a [[hull]] with a box, a cylinder or a file.")
        for index, criterion in enumerate(self.criterion):
            for key, table in ("wind", "wind"), ("crowd", "people"):
                if getattr(criterion, key) and getattr(self, table) is None:
                    raise KeyFault(f"there is no [{table}]. Add it.", "criterion", index, key)
        return self


def _check_format(value: object) -> None:
    if value is None:
        raise KeyFault(f"'format' is missing. Start the file with the line: format = {FORMAT}")
    if type(value) is int and value > FORMAT:
        raise KeyFault(
            f"the file is in a newer format than format {FORMAT}, which this version reads. "
            "Upgrade hydromesh.",
            "format",
        )
    if type(value) is not int or value != FORMAT:
        raise KeyFault(f"there is no such format. Write format = {FORMAT}, no quotes.", "format")


def _entries(table: str, entries: Any) -> Any:
    if not isinstance(entries, list | tuple):
        raise KeyFault(f"it takes a list of tables. Head each entry with [[{table}]].", table)
    input_limits.require_within(
        len(entries), input_limits.PARTS, "entries", f"[[{table}]]", "Give fewer."
    )
    if table not in _NAMED_BY_TABLE:
        return entries
    return [
        {**entry, "name": f"{table} {number}" if len(entries) > 1 else table}
        if isinstance(entry, Mapping) and entry.get("name") is None
        else entry
        for number, entry in enumerate(entries, 1)
    ]
