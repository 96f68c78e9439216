"""The wind's force, the piles and the water under the hull, for the terminal."""

from collections.abc import Sequence

from hydromesh.report.terminal.page import Page
from hydromesh.report.terminal.text import bearing_text, figure
from hydromesh.rules.verdict import ConditionVerdict

_MOST_PILES = 6
_CLEARANCES = {
    "clearance_m": "at rest",
    "heeled_clearance_m": "under wind and crowd",
    "damaged_clearance_m": "holed",
}


def show_berth(page: Page, conditions: Sequence[ConditionVerdict], details: bool) -> None:
    """The worst of each figure over some conditions."""
    berths, facts = [it.berth for it in conditions], []
    if forces := [(it.wind_force_kn, it.wind_toward_deg) for it in berths if it.wind_force_kn]:
        facts.append(("Whole force of the wind", _force(*max(forces))))
    by_pile = zip(*(it.piles for it in conditions if it.piles), strict=True)
    piles = [max(some, key=lambda it: it.force_kn) for some in by_pile]
    if len(piles) > _MOST_PILES and not details:
        piles = [max(piles, key=lambda it: it.force_kn)]
    facts += [(f"Pile “{it.name}”", _force(it.force_kn, it.toward_deg)) for it in piles]
    if held := [it for it in berths if it.held_toward_deg is not None]:
        worst = max(held, key=lambda it: 180 if it.held_tilt_deg is None else it.held_tilt_deg)
        tilt = "it capsizes" if worst.held_tilt_deg is None else figure(worst.held_tilt_deg, "°", 2)
        facts.append(
            (
                "Tilt with the guides holding",
                f"{tilt}, toward {bearing_text(worst.held_toward_deg)}",
            )
        )
    known = {when: [getattr(it, key) for it in berths] for key, when in _CLEARANCES.items()}
    least = {
        when: min((it for it in some if it is not None), default=None)
        for when, some in known.items()
    }
    if heights := [f"{figure(it, 'm')} {when}" for when, it in least.items() if it is not None]:
        facts.append(("Above the bottom", "; ".join(heights)))
    if facts:
        page.heading("At the berth (static loads, not judged)")
        page.facts(facts)


def _force(force: float, toward: float | None) -> str:
    return f"{figure(force, 'kN', 2)}, with the wind toward {bearing_text(toward)}"
