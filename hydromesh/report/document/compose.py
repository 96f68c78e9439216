"""The whole report, in order, as plain data for either template."""

from typing import Any

from hydromesh import __version__
from hydromesh.message import Message
from hydromesh.report.document import as_built, berth, cases, particulars, stability
from hydromesh.report.document.basis import basis
from hydromesh.report.document.blocks import Chapter
from hydromesh.report.document.front import front
from hydromesh.report.document.owner import owner_page
from hydromesh.report.language import Language
from hydromesh.rules.verdict import Verdict
from hydromesh.studies.owner.result import OwnerFigures
from hydromesh.studies.report_data import ReportData


def compose(verdict: Verdict, report_data: ReportData, say: Language) -> dict[str, Any]:
    chapters = (
        particulars.model(verdict, report_data, say),
        particulars.weights(verdict, say),
        particulars.floating(verdict, say),
        stability.hydrostatics(report_data, say),
        stability.diagrams(verdict, report_data, say),
        stability.sections(report_data, say),
        stability.cross_curves(report_data, say),
        stability.bearings(verdict, report_data, say),
        particulars.float_plan(verdict, report_data, say),
        cases.damage(verdict, say),
        cases.wind(verdict, say),
        *berth.strength(report_data, say),
        *berth.berth(verdict, report_data, say),
        *particulars.tanks(report_data, say),
        *as_built.survey(report_data, say),
        cases.working(verdict, say),
        basis(verdict, say),
    )
    design = verdict.design
    stamp = [f"hydromesh {__version__}"]
    stamp += [
        f"{it.path.name} · SHA-256 {it.sha256[:12]}" for it in design.inputs[:1] if design.path
    ]
    return {
        "lang": say.code,
        "subject": say(Message("Buoyancy and stability report")),
        "name": say(verdict.name),
        "stamp": say(" · ".join(stamp)),
        "contents": say(Message("Contents")),
        "cover": next(it for it in chapters[0].blocks if it["kind"] == "figures")["figures"][-1],
        "front": front(verdict, say).blocks,
        "owner": None,
        "chapters": list(map(_plain, chapters)),
    }


def with_owner_page(
    report: dict[str, Any], verdict: Verdict, figures: OwnerFigures, say: Language
) -> dict[str, Any]:
    return report | {"owner": _plain(owner_page(verdict, figures, say))}


def _plain(chapter: Chapter) -> dict[str, Any]:
    return {"title": chapter.say(chapter.title), "blocks": chapter.blocks}
