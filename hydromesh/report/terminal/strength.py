"""Shear, bending and torque, for the terminal."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby

from hydromesh.analysis.strength.result import CutLoads, Extreme, Strength, greatest_by_cut
from hydromesh.report.strength_words import case_text, extreme_title, unit_of
from hydromesh.report.terminal.page import Column, Page, numbers, words
from hydromesh.report.terminal.text import figure, wave_text
from hydromesh.shown_units import shown, shown_as


def show_strength(page: Page, found: Strength, details: bool) -> None:
    """Without details, the table has the greatest of each load over all cases."""
    page.heading(found.name)
    if found.wave:
        page.line(f"On a frozen wave: {wave_text(asdict(found.wave))}.")
    elif found.wave_height_m:
        page.line(f"On the worst frozen waves {figure(found.wave_height_m, 'm', 2)} high.")
    cases = [list(rows) for _, rows in groupby(found.rows, lambda it: (it.condition, it.flooded))]
    if details or len(cases) == 1:
        for rows in cases:
            page.heading(case_text(rows[0].condition, rows[0].flooded))
            _table(page, rows)
    else:
        page.heading(f"The greatest of {len(cases)} cases at each cut; --details shows each")
        _table(page, found.rows)
    page.heading("The worst")
    page.facts([(extreme_title(it), _extreme(it, found)) for it in found.worst.extremes])
    page.gap()
    force, moment, left = shown_as("kN"), shown_as("kN·m"), found.closure
    page.line(
        f"Left at the far end: shear {force.text(left.shear_kn)} {force.unit}; bending "
        f"{moment.text(left.bending_knm)} and torque {moment.text(left.torque_knm)} {moment.unit}."
    )
    page.line("Shear > 0: upward. Bending > 0: sagging.")
    page.line("These are loads, not stresses, and any wave is static.")


def _table(page: Page, rows: Sequence[CutLoads]) -> None:
    cuts = greatest_by_cut(rows)
    page.table(
        [
            Column("Cut\n", [it.axis for it in cuts]),
            numbers("At\nm", (it.at_m for it in cuts)),
            numbers("Shear\nkN", (round(it.shear_kn, 6) for it in cuts), 2),
            numbers("Bending\nkN·m", (round(it.bending_knm, 6) for it in cuts), 2),
            numbers("Torque\nkN·m", (round(it.torque_knm, 6) for it in cuts), 2),
            words("\n", ("between floats" if it.in_gap else "" for it in cuts)),
        ]
    )


def _extreme(it: Extreme, found: Strength) -> str:
    text = figure(round(it.value, 6), unit_of(it), 2 if it.axis else 3)
    text += f" at {it.axis} = {figure(it.at_m, 'm', 2)}" if it.axis else ""
    text += f"; {shown(case_text(it.condition, it.flooded))}"
    return f"{text}; wave {wave_text(asdict(it.wave))}" if it.wave and not found.wave else text
