"""The floating position, for the terminal."""

from dataclasses import asdict

from hydromesh.message import shortened_list
from hydromesh.report.terminal.page import BAD, Page, amounts, numbers, words
from hydromesh.report.terminal.text import (
    amount,
    attitude_text,
    bearing_text,
    figure,
    heel_text,
    point_text,
    trim_text,
    wave_text,
)
from hydromesh.statics.position import Position


def floats_text(position: Position) -> str:
    """The position in one sentence."""
    attitude = attitude_text(position.heel_deg, position.trim_deg)
    verb = "is unstable upright and lolls" if position.loll else "floats"
    verb = "sits aground" if position.aground_on else verb
    if attitude == "level":
        return f"It {verb} level at a draft of {figure(position.draft_m, 'm')}."
    return f"It {verb} at a draft of {figure(position.draft_m, 'm')}, with {attitude}."


def show_position(page: Page, position: Position) -> None:
    page.heading(floats_text(position))
    if (position.opening_clearance_m or 0) < -5e-4:
        page.line("An opening is under water: it floods, and will not stay like this.", BAD)
    elif position.freeboard_m < -5e-4:
        page.line("The deck edge is under water.", BAD)
    if position.falls_over:
        page.line("It FALLS OVER as the water drops.", BAD)
    page.gap()
    page.facts(_facts(position))
    if len(parts := position.parts) > 1:
        page.table(
            [
                words("Part\n", (part.name for part in parts)),
                amounts("Buoyancy\nt", (part.buoyancy_t for part in parts)),
                numbers("Share\n%", (100 * part.share for part in parts), 1),
                numbers("Immersed\n%", (100 * part.immersion for part in parts), 1),
                amounts("Reserve\nt", (part.reserve_t for part in parts)),
                numbers("Freeboard\nm", (part.freeboard_m for part in parts)),
            ]
        )


def _facts(it: Position) -> list[tuple[str, str]]:
    facts = [("Flooded", ", ".join(it.flooded))] if it.flooded else []
    facts += [("Wave", wave_text(asdict(it.wave)))] if it.wave else []
    facts += [
        ("Mass", f"{amount(it.mass_t, 't')}, displacing {amount(it.volume_m3, 'm³')}"),
        ("Centre of gravity", f"{point_text(it.cog_m)}; KG {figure(it.kg_m, 'm')}"),
        ("Centre of buoyancy", point_text(it.cob_m)),
        ("Draft", figure(it.draft_m, "m")),
        ("Heel", heel_text(it.heel_deg)),
        ("Trim", trim_text(it.trim_deg)),
        ("Least freeboard", f"{figure(it.freeboard_m, 'm')}, at {point_text(it.freeboard_at_m)}"),
    ]
    if (clearance := it.opening_clearance_m) is not None:
        side = "above" if clearance >= 0 else "under"
        facts.append(("Lowest opening", f"{figure(abs(clearance), 'm')} {side} the water"))
    if it.ground_reaction_t and it.ground_reaction_at_m:
        load = (
            f"{amount(it.ground_reaction_t, 't')}, centred at {point_text(it.ground_reaction_at_m)}"
        )
        facts += [("The bottom carries", load), ("Aground on", shortened_list(it.aground_on, 8))]
    elif it.clearance_m is not None:
        facts.append(("Above the bottom", figure(it.clearance_m, "m")))
    reserve = sum(part.reserve_t for part in it.parts)
    weakest = bearing_text(it.gm_least_toward_deg)
    return [
        *facts,
        ("Reserve buoyancy", amount(reserve, "t")),
        ("GM, transverse", figure(it.gmt_m, "m")),
        ("GM, longitudinal", figure(it.gml_m, "m")),
        ("GM, least", f"{figure(it.gm_least_m, 'm')}, toward {weakest}"),
    ]
