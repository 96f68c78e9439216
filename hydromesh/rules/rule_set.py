"""The base of every published rule set: its keys, its scope and its checks in one class."""

from typing import ClassVar

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.design.schema.rules import RuleSpec
from hydromesh.rules.records import Findings


class RuleSet(RuleSpec):
    """Its fields are the keys of its table in the design file."""

    uses_wind: ClassVar[bool] = False  # whether the pressure of `[wind]` enters a check
    floods_at_deck_edge: ClassVar[bool] = True  # where no opening is declared

    def assess(self, load_cases: LoadCases) -> Findings:
        """Its checks of each load case, and what it could not assess."""
        raise NotImplementedError

    def out_of_scope(self, load_cases: LoadCases) -> list[str]:
        """Each reason why it does not hold for this design, as far as the design shows."""
        return []
