"""The whole report, in order, as plain data for either template."""

from typing import Any

from hydromesh import __version__
from hydromesh.message import Phrase
from hydromesh.report.document import cases, particulars, stability
from hydromesh.report.document.basis import basis
from hydromesh.report.document.front import front
from hydromesh.report.language import Language
from hydromesh.rules.verdict import Verdict
from hydromesh.studies.report_data import Dossier


def compose(verdict: Verdict, dossier: Dossier, say: Language) -> dict[str, Any]:
    chapters = (
        particulars.model(verdict, dossier, say),
        particulars.weights(verdict, say),
        particulars.floating(verdict, say),
        stability.hydrostatics(dossier, say),
        stability.diagrams(verdict, dossier, say),
        stability.sections(dossier, say),
        stability.cross_curves(dossier, say),
        stability.bearings(verdict, dossier, say),
        particulars.float_plan(verdict, dossier, say),
        cases.damage(verdict, say),
        cases.wind(verdict, say),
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
        "subject": say(Phrase("Buoyancy and stability report")),
        "name": say(verdict.name),
        "stamp": say(" · ".join(stamp)),
        "contents": say(Phrase("Contents")),
        "cover": next(it for it in chapters[0].blocks if it["kind"] == "figures")["figures"][-1],
        "front": front(verdict, say).blocks,
        "chapters": [{"title": say(it.title), "blocks": it.blocks} for it in chapters],
    }
