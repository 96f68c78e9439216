"""The answer of a search over parameters, for the terminal."""

from hydromesh.formatting import NONE
from hydromesh.message import Doubt
from hydromesh.report.terminal.page import BAD, GOOD, Column, Page, words
from hydromesh.report.terminal.position import floats_text
from hydromesh.report.terminal.text import amount, bearing_text
from hydromesh.report.terminal.verdict import show_warnings
from hydromesh.shown_units import shown, shown_as, with_unit
from hydromesh.studies.size.result import Obstacle, Sizing


def show_sizing(page: Page, sizing: Sizing) -> None:
    page.heading(sizing.name)
    *other, name = sizing.varied
    settings = [f"{key}={value:.12g}" for key, value in (sizing.best or {}).items()]
    if not sizing.passed:
        page.line(f"FAIL. No value of {name} that was tried passes.", BAD)
    elif not other:
        page.line(
            f"It first passes with {_written(sizing, name, sizing.scans[0].value)}.", f"bold {GOOD}"
        )
    if other:
        page.table(
            [
                Column(
                    other[0], [_value(sizing, other[0], it.held[other[0]]) for it in sizing.scans]
                ),
                Column(
                    f"First {name} that passes",
                    [_value(sizing, name, it.value) for it in sizing.scans],
                ),
                words(
                    "Stopped by",
                    (it.governing.title if it.governing else "" for it in sizing.scans),
                ),
            ]
        )
    elif sizing.governing:
        lead = "Just before that" if sizing.passed else "Where it comes nearest"
        page.line(f"{lead}: {_fails(sizing.governing)}")
    page.bullets(it for it in sizing.notes if not isinstance(it, Doubt))
    page.bullets([f"OUT OF SCOPE: {shown(text)}" for text in sizing.out_of_scope], BAD)
    show_warnings(page, sizing.warnings)
    if sizing.verdict:
        heaviest = max(sizing.verdict.conditions, key=lambda it: it.mass_t)
        page.gap()
        if not other and heaviest.position:
            weight = f"In “{heaviest.name}” it then weighs {amount(heaviest.mass_t, 't')}."
            page.line(f"{weight} {floats_text(heaviest.position)}")
        page.line(f"To see its checks, add to `hydromesh check`: --set {' --set '.join(settings)}")


def _written(sizing: Sizing, name: str, value: float | None) -> str:
    return f"{name} = {_value(sizing, name, value)}"


def _value(sizing: Sizing, name: str, value: float | None) -> str:
    """With every digit, since a rounded one might fail; and in the unit that is shown."""
    if value is None:
        return NONE
    unit = sizing.units.get(name, "")
    form = shown_as(unit, 3)
    exact = with_unit(f"{value:.12g}", unit)
    return exact if form.factor == 1 else f"{form.text(value)} {form.unit} ({exact})"


def _fails(obstacle: Obstacle) -> str:
    where = f" in “{obstacle.condition}”" if obstacle.condition else ""
    toward = "" if obstacle.toward_deg is None else f", toward {bearing_text(obstacle.toward_deg)}"
    return f"“{obstacle.title}” stops it{where}{toward}. {shown(obstacle.remark)}".strip()
