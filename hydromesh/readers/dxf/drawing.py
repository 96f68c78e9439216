"""Read what a DXF drawing shows in model space."""

import os
from collections.abc import Iterable

import numpy as np

from hydromesh.readers.dxf.block_tree import BlockWalker, Disposition
from hydromesh.readers.dxf.document import load_document
from hydromesh.readers.dxf.entity_report import entity_counts, left_out_notes
from hydromesh.readers.dxf.expand import Expansion
from hydromesh.readers.dxf.kinds import Role
from hydromesh.readers.dxf.selection import EntityState, Selection
from hydromesh.readers.reading import Parsed, Reading


def read_dxf(
    path: str | os.PathLike[str],
    layer: str | Iterable[str] = (),
    handle: str | Iterable[str] = (),
    want_curves: bool = False,
    parsed: Parsed | None = None,
) -> Reading:
    """The surfaces, or with `want_curves` the curves, in the file's own units and axes."""
    parsed = {} if parsed is None else parsed
    if path not in parsed:
        parsed[path] = load_document(path)
    document, units, notes = parsed[path]
    selection = Selection(document, _several(layer), _several(handle), path)
    walker = BlockWalker(document, selection, want_curves, path)
    model = walker.contents(document.modelspace(), EntityState(), ())
    selection.require_found()
    with np.errstate(all="ignore"):  # what comes out is checked for being finite
        drawn = Expansion(model, path)

    counts = model.counts
    for name, count in drawn.flat_regions.items():
        for disposition in (Disposition.USED, Disposition.USED_THOUGH_HIDDEN):
            moved = min(count, counts[name, "REGION", Role.FACE, disposition])
            counts[name, "REGION", Role.FACE, disposition] -= moved
            counts[name, "REGION", Role.FACE, Disposition.NOT_3D] += moved
            count -= moved
    counts = +counts
    notes += (*left_out_notes(counts, selection.layers, want_curves), *dict.fromkeys(drawn.notes))
    return Reading(tuple(drawn.surfaces), tuple(drawn.curves), units, notes, entity_counts(counts))


def _several(names: str | Iterable[str]) -> Iterable[str]:
    return (names,) if isinstance(names, str) else names
