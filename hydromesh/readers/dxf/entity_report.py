"""Say what became of every entity."""

from collections import Counter

from hydromesh.geometry.hull.model import EntityCount
from hydromesh.message import Message, shortened_list
from hydromesh.readers.dxf.block_tree import Counts, Disposition
from hydromesh.readers.dxf.kinds import Role
from hydromesh.readers.dxf.selection import fold

_LISTED = 8
_REASONS = {
    Disposition.NOT_CHOSEN: Message("not among the chosen layers or handles"),
    Disposition.HIDDEN: Message("frozen, switched off or invisible"),
    Disposition.ANNOTATION: Message("annotation"),
    Disposition.CENTRE_LINE: Message("centre line"),
    Disposition.NOT_3D: Message("encloses no volume; read only with extrude or sections"),
    Disposition.NOT_CURVE: Message("not a curve; read only without extrude and sections"),
}


def entity_counts(found: Counts) -> tuple[EntityCount, ...]:
    counts: Counter[tuple[str, str, str]] = Counter()
    for (layer, kind, _, disposition), count in found.items():
        counts[layer, kind, _REASONS.get(disposition, "")] += count
    return tuple(
        EntityCount(layer, kind, count, not reason, reason)
        for (layer, kind, reason), count in sorted(counts.items())
    )


def left_out_notes(counts: Counts, chosen_layers: dict[str, str], want_curves: bool) -> list[str]:
    """A note for each way in which geometry that might be hull was left out or brought in."""
    by_disposition: dict[Disposition, Counter[str]] = {
        disposition: Counter() for disposition in Disposition
    }
    for (layer, kind, role, disposition), count in sorted(
        counts.items(), key=lambda row: row[0][:2]
    ):
        if role is not Role.CURVE or want_curves or kind == "REGION":
            by_disposition[disposition][f"{kind} ({layer})"] += count

    notes: list[str] = []
    if what := _listed(by_disposition[Disposition.HIDDEN]):
        notes.append(Message("Left out as frozen, switched off or invisible: {what}.", what=what))
    if what := _listed(by_disposition[Disposition.NOT_CHOSEN]):
        notes.append(Message("Left out by the choice of layers or handles: {what}.", what=what))
    if what := _listed(by_disposition[Disposition.NOT_CURVE]):
        notes.append(Message("Left out because only curves are read here: {what}.", what=what))
    if what := _listed(by_disposition[Disposition.NOT_3D]):
        notes.append(Message("Left out as flat, enclosing no volume: {what}.", what=what))
    if what := _listed(by_disposition[Disposition.CENTRE_LINE]):
        notes.append(Message("Left out for their centre-line linetype: {what}.", what=what))
    if what := _listed(by_disposition[Disposition.USED_THOUGH_HIDDEN]):
        notes.append(Message("Hidden in the drawing, but read because named: {what}.", what=what))
    used = {fold(layer) for layer, _, _, disposition in counts if disposition not in _REASONS}
    notes += [
        Message("Nothing was read from the layer {layer} itself.", layer=name)
        for key, name in chosen_layers.items()
        if key not in used
    ]
    return notes


def _listed(counts: Counter[str]) -> str:
    return shortened_list([f"{count} × {what}" for what, count in counts.items()], _LISTED)
