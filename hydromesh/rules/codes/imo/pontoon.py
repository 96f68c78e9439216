"""The IMO Intact Stability Code 2008, B 2.2: pontoons."""

from collections.abc import Iterator
from typing import ClassVar

from hydromesh.analysis.load_cases import LoadCases
from hydromesh.analysis.measures import line, waterline_form
from hydromesh.design.model import Design
from hydromesh.message import Message
from hydromesh.rules.clauses import Clauses
from hydromesh.rules.records import NotAssessed
from hydromesh.rules.rule_set import ClauseSet

WIND = 540.0  # Pa


class ImoPontoon(ClauseSet):
    name: ClassVar[str] = "imo_pontoon"
    title: ClassVar[str] = Message("IMO pontoons")
    scope: ClassVar[str] = Message(
        "Unpropelled deck-cargo pontoons with a block coefficient of 0.9 or more, over 3 depths "
        "broad, and with no open hatches."
    )
    floods_at_deck_edge: ClassVar[bool] = False
    has_own_wind: ClassVar[bool] = True
    notes: ClassVar[tuple[str, ...]] = (
        Message("The IMO pontoon criteria are second-hand, from three sources that agree."),
    )

    def clauses(self, rules: Clauses) -> None:
        rules.source = Message("IMO Intact Stability Code 2008, part B, 2.2")
        free, in_wind = rules.heeled(past_flooding=True), rules.heeled(WIND)
        area = free.area(0, free.peak_angle().value)
        rules.at_least("area", Message("IMO pontoon: area to the greatest GZ"), free, area, 0.08)
        most = free.half_freeboard_angle().value
        working = line("θ_max = θ(F/2) = {a:.3f}°", a=most)
        title = Message("IMO pontoon: heel in the wind")
        rules.at_most("wind_heel", title, in_wind, in_wind.heel(), most, working)
        rules.at_least("range", Message("IMO pontoon: range of stability"), free, free.range(), 20)

    def left_out(self, design: Design) -> Iterator[NotAssessed]:
        reason = Message(
            "IMO pontoons: for the owner to confirm that it is unpropelled and carries only deck "
            "cargo. The rest of the Code was not assessed."
        )
        yield NotAssessed("imo_pontoon_service", reason)

    def out_of_scope(self, load_cases: LoadCases) -> list[str]:
        hull, block = load_cases.design.hull, float(waterline_form(load_cases)[2].min())
        ratio = float(hull.size[:2].min() / hull.size[2])
        faults = (
            (
                block < 0.9 - 1e-9,
                Message("a block coefficient of 0.9, not {value:.2f}", value=block),
            ),
            (ratio <= 3 + 1e-9, Message("a breadth over 3 depths, not {value:.2f}", value=ratio)),
            (len(hull.rim) > 0, Message("a closed deck")),
        )
        return [
            Message("The IMO pontoon criteria ask for {what}.", what=what)
            for is_lacking, what in faults
            if is_lacking
        ]
