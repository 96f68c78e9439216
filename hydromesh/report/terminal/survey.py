"""What a survey found, for the terminal."""

from collections.abc import Mapping
from typing import Any

from hydromesh.report.terminal.page import BAD, GOOD, WARNING, Column, Page, numbers, words
from hydromesh.report.terminal.text import attitude_text, bearing_text, figure
from hydromesh.shown_units import shown_as
from hydromesh.studies.survey.result import Survey


def show_survey(page: Page, found: Survey) -> None:
    page.heading(f"{found.name}, as built, against “{found.condition}”")
    _comparison(page, found)
    page.line("Uncertainty: one standard deviation.")
    attitude = attitude_text(found.heel_deg, found.trim_deg)
    page.heading(f"Marks: draft {figure(found.draft_m, 'm')}, {attitude}")
    marks = found.marks
    page.table(
        [
            Column("Mark", [str(it.mark) for it in marks]),
            *(numbers(f"{axis}, m", (it.at_m[i] for it in marks)) for i, axis in enumerate("xyz")),
            numbers("Freeboard, m", (it.freeboard_m for it in marks)),
            numbers("Residual, mm", (1000 * it.residual_m for it in marks), 1),
        ]
    )
    if found.shifts:
        _inclining(page, found)
    if found.reconcile:
        page.heading("To reconcile the design, add this (in t and m) and check it again")
        page.gap()
        for line in found.reconcile_toml.splitlines():
            page.line(line)
    page.heading(*_conclusion(found))
    page.bullets(found.differences, BAD)


def survey_rows(document: Mapping[str, Any]) -> list[dict[str, Any]]:
    """The single values of the JSON document, as a table of one row."""
    lists = ("differences", "marks", "shifts", "reconcile", "reconcile_toml", "notes", "warnings")
    return [{key: value for key, value in document.items() if key not in lists}]


def _comparison(page: Page, found: Survey) -> None:
    rows = []
    for it in found.compared:
        form = shown_as(it.unit, 3, it.drawn)
        figures = (it.built, it.uncertainty, it.drawn, it.difference, it.tolerance)
        rows.append([f"{it.title}, {form.unit}", *map(form.text, figures)])
    titles, *columns = zip(*rows, strict=True)
    heads = ("As built", "Uncertainty", "Design", "Difference", "Tolerance")
    page.table([words("", titles), *map(Column, heads, columns)])


def _inclining(page: Page, found: Survey) -> None:
    shifts = found.shifts
    page.heading(f"Inclining, toward {bearing_text(found.toward_deg)}")
    page.table(
        [
            Column("Shift", [str(it.shift) for it in shifts]),
            numbers("Moment, t·m", (it.moment_tm for it in shifts)),
            numbers("Heel, °", (it.heel_deg for it in shifts)),
            numbers("Residual, °", (it.residual_deg for it in shifts)),
        ]
    )
    page.gap()
    page.facts([(name, figure(value, "m")) for name, value in found.heights])


def _conclusion(found: Survey) -> tuple[str, str]:
    if not found.agrees:
        return "It does NOT agree with the design.", BAD
    if any(it.blocking for it in found.warnings):
        return "The figures agree with the design, but a warning must be settled first.", WARNING
    measured = "" if found.kg_m is not None else " KG was not measured."
    return f"It agrees with the design.{measured}", f"bold {GOOD}"
