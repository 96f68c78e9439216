"""Hand formulas, the geometry and the claimed figures side by side, for the terminal."""

from collections.abc import Iterator, Sequence

from hydromesh.formatting import fixed
from hydromesh.report.terminal.page import BAD, GOOD, WARNING, Column, Page, words
from hydromesh.report.terminal.text import unit_digits
from hydromesh.shown_units import Shown, shown_as
from hydromesh.studies.crosscheck.claims import Comparison
from hydromesh.studies.crosscheck.compare import CrossCheck


def show_crosscheck(page: Page, found: CrossCheck) -> None:
    page.heading(f"{found.name}, in “{found.condition}”")
    page.heading("Working" if shown_as("m").factor == 1 else "Working, in SI")
    page.line(f"The formulas take the hull for: {found.model}.")
    page.facts([line for row in found.rows for line in _working(row)])
    _table(page, found.rows)
    page.line("Diff.: from the geometry. ! errs on the unsafe side.")
    page.heading(*_conclusion(found))


def _working(row: Comparison) -> Iterator[tuple[str, str]]:
    lines = [line for line in (row.working, row.holds and f"({row.holds})") if line]
    return zip((row.title, ""), lines, strict=False)


def _table(page: Page, rows: Sequence[Comparison]) -> None:
    by_formula = [
        _difference(it, it.formula_difference, it.formula_difference_percent, it.formula_unsafe)
        for it in rows
    ]
    columns = [
        words(
            "Quantity", (f"{it.title}, {_form(it).unit}" if it.unit else it.title for it in rows)
        ),
        Column("Geometry", [_form(it).text(it.geometry) for it in rows]),
        Column("Formula", [_form(it).text(it.formula) for it in rows]),
        Column("Diff.", by_formula),
    ]
    if any(it.claimed is not None for it in rows):
        by_claim = [
            _difference(it, it.claimed_difference, it.claimed_difference_percent, it.claimed_unsafe)
            for it in rows
        ]
        columns += [
            Column(
                "Claimed",
                [
                    "" if it.claimed is None else f"{it.claimed * _form(it).factor:z.7g}"
                    for it in rows
                ],
            ),
            Column("Diff.", by_claim),
            Column("Agrees", [{True: "yes", False: "NO", None: ""}[it.agrees] for it in rows]),
        ]
    page.table(columns, [BAD if it.agrees is False else "" for it in rows])


def _form(row: Comparison) -> Shown:
    return shown_as(row.unit, unit_digits(row.unit), row.geometry)


def _difference(
    row: Comparison, gap: float | None, share: float | None, unsafe: bool | None
) -> str:
    """In percent, or in the row's unit where a share means nothing."""
    if gap is None:
        return ""
    text = _form(row).text(gap) if share is None else fixed(share, 1)
    sign = "+" if float(text) > 0 else ""
    return f"{'! ' if unsafe else ''}{sign}{text}{'' if share is None else '%'}"


def _conclusion(found: CrossCheck) -> tuple[str, str]:
    claims = [row for row in found.rows if row.agrees is not None]
    wrong = [row.title for row in claims if not row.agrees]
    within = f"within {100 * found.tolerance:g}% or their last digit"
    if found.outcome != "afloat":
        return f"It {found.outcome}, so the cross-check is not complete.", BAD
    if wrong:
        return f"{len(wrong)} of {len(claims)} claims are NOT {within}: {'; '.join(wrong)}.", BAD
    if not claims:
        return "Nothing is claimed, so only the formulas were compared.", WARNING
    return f"The claims agree, {within}: {len(claims)} of {len(claims)}.", f"bold {GOOD}"
