"""Damage cases, for the terminal."""

from collections.abc import Sequence

from hydromesh.report.terminal.page import BAD, Column, Page, numbers, words
from hydromesh.report.terminal.text import beside_limit
from hydromesh.rules.damage import DamageCase
from hydromesh.shown_units import shown_as


def show_damage(page: Page, cases: Sequence[DamageCase], least: float) -> None:
    """`cases` come worst first, and `least` is the freeboard that they must keep."""
    failed = sum(not case.passed for case in cases)
    page.heading(f"Damage cases, the worst first: {len(cases) - failed} of {len(cases)} pass")
    unit = shown_as("m").unit
    columns = [
        words("Flooded\n", (case.name for case in cases)),
        numbers("Draft\nm", (case.draft_m for case in cases)),
        numbers("Heel\n°", (case.heel_deg for case in cases), 2),
        numbers("Trim\n°", (case.trim_deg for case in cases), 2),
        Column(f"Freeboard\n{unit}", [_height(case.freeboard_m, least) for case in cases]),
        Column(f"Opening\n{unit}", [_height(case.opening_clearance_m, 0) for case in cases]),
        numbers("GM\nm", (case.gm_m for case in cases), 2),
        numbers("GZ\nm", (case.gz_max_m for case in cases)),
        Column("", ["pass" if case.passed else "FAIL" for case in cases]),
    ]
    if all(case.opening_clearance_m is None for case in cases):
        del columns[5]
    page.table(columns, ["" if case.passed else BAD for case in cases])
    page.line("Heel > 0: starboard down. Trim > 0: bow down. GZ: the most left before flooding.")
    by_reason: dict[str, list[str]] = {}
    for case in cases:
        if not case.passed:
            by_reason.setdefault(case.reason, []).append(case.name)
    page.bullets(f"{', '.join(names)}: {reason}" for reason, names in by_reason.items())


def _height(height: float | None, least: float) -> str:
    return beside_limit(height, least, "m", height is None or height >= least)[0]
