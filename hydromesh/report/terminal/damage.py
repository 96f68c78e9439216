"""Damage cases, for the terminal."""

from collections.abc import Sequence

from hydromesh.formatting import fixed
from hydromesh.report.terminal.page import BAD, Column, Page, numbers, words
from hydromesh.report.terminal.text import apart, signed
from hydromesh.rules.damage import DamageCase


def show_damage(page: Page, cases: Sequence[DamageCase], least: float) -> None:
    """`cases` come worst first, and `least` is the freeboard that they must keep."""
    failed = sum(not case.passed for case in cases)
    page.heading(f"Damage cases, the worst first: {len(cases) - failed} of {len(cases)} pass")
    columns = [
        words("Flooded\n", (case.name for case in cases)),
        numbers("Draft\nm", (case.draft_m for case in cases)),
        numbers("Heel\n°", (case.heel_deg for case in cases), 2),
        numbers("Trim\n°", (case.trim_deg for case in cases), 2),
        Column("Freeboard\nm", [_freeboard(case, least) for case in cases]),
        Column("Opening\nm", [signed(case.opening_clearance_m) for case in cases]),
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


def _freeboard(case: DamageCase, least: float) -> str:
    board = case.freeboard_m
    return apart(board, least, 3)[0] if board is not None and board < least else fixed(board)
