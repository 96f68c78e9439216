"""Righting levers and cross curves, for the terminal."""

from collections.abc import Mapping
from typing import Any

from hydromesh.report.terminal.page import BAD, Page, amounts, numbers, words
from hydromesh.report.terminal.text import (
    amount,
    bearing_text,
    figure,
    point_text,
    trim_text,
    wave_text,
)
from hydromesh.shown_units import shown_as
from hydromesh.statics.righting.cross_curves import CrossCurves


def show_curve(page: Page, curve: Mapping[str, Any]) -> None:
    """`curve` is the JSON document."""
    rows, held = curve["rows"], curve["fixed_trim_deg"]
    trim = "free trim" if held is None else f"trim fixed at {trim_text(held).replace('none', '0°')}"
    page.heading(f"Righting levers toward {bearing_text(curve['toward_deg'])}, with {trim}")
    page.line(f"Mass {amount(curve['mass_t'], 't')}, G at {point_text(curve['cog_m'])}.")
    if curve["flooded"]:
        page.line(f"Flooded: {', '.join(curve['flooded'])}.")
    if curve["wave"]:
        page.line(f"On a frozen wave: {wave_text(curve['wave'])}.")
    columns = [
        numbers("Heel\n°", (row["heel_deg"] for row in rows), 2),
        numbers("GZ\nm", (row["gz_m"] for row in rows), 4),
        numbers("Area\nm·rad", (row["area_m_rad"] for row in rows), 4),
        numbers("Trim\n°", (row["trim_deg"] for row in rows), 2),
    ]
    if not all(row["stable"] for row in rows):
        columns.append(words("", ("" if row["stable"] else "unstable in trim" for row in rows)))
    page.table(columns)
    if any(round(row["trim_deg"], 2) for row in rows):
        side = bearing_text(curve["toward_deg"] - 90)
        page.line(f"A positive trim lowers the side at {side}.")
    page.heading("Landmarks")
    page.facts(_landmarks(curve["landmarks"]))
    if curve["landmarks"]["gz_max_m"] <= 0:
        page.heading("GZ never rises above zero: heeled this way, nothing rights it.", BAD)


def _landmarks(marks: Mapping[str, Any]) -> list[tuple[str, str]]:
    def angle(key: str) -> str:
        return "not reached" if marks[key] is None else figure(marks[key], "°", 2)

    facts = [("Slope at 0°", figure(marks["slope_m_rad"], "m/rad"))]
    if round(marks["balance_deg"] or 0, 2):
        facts.append(("Rests at", angle("balance_deg")))
    facts += [
        ("Deck-edge angle", angle("deck_edge_deg")),
        ("Flooding angle", angle("flooding_deg")),
        ("Greatest GZ", f"{figure(marks['gz_max_m'], 'm', 4)} at {angle('gz_max_deg')}"),
    ]
    if marks["gz_max_m"] > 0:
        facts.append(("Vanishing angle", angle("vanishing_deg")))
    if marks["area_m_rad"] is not None:
        facts.append(("Area up to it", figure(marks["area_m_rad"], "m·rad", 4)))
    if marks["stable_to_deg"] is not None:
        facts.append(("Stable trim ends at", angle("stable_to_deg")))
    return facts


def show_cross_curves(page: Page, curves: CrossCurves) -> None:
    form = shown_as("m")
    page.heading(
        f"Cross curves: KN in {'metres' if form.unit == 'm' else 'feet'}, by mass and heel"
    )
    page.line("GZ = KN − KG·sin(heel), for G above the upright centre of buoyancy.")
    by_heel = zip(curves.heel, curves.kn.T, strict=True)
    levers = [numbers(f"{heel:zg}°", column * form.factor, form.digits) for heel, column in by_heel]
    page.table([amounts("Mass, t", curves.mass, 2), *levers])
