"""Surfaces from the curves of a drawing or a table: extruded, or lofted."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from hydromesh.geometry.mesh.drawn import Curve, Surface, transformed
from hydromesh.readers.formats import file_format
from hydromesh.readers.options import ShapeOptions


def surfaces_from_curves(
    curves: list[Curve], options: ShapeOptions, path: Path
) -> tuple[list[Surface], Sequence[str]]:
    if options.sweep:
        from hydromesh.geometry.extrusion.extrude import extrude_curves

        chosen = bool(options.layer or options.handle)
        swept, notes = extrude_curves(curves, *options.sweep, str(path), chosen)
        return transformed(swept, options.turn), notes
    from hydromesh.geometry.lofting.loft import loft_sections
    from hydromesh.readers.offsets.points import HALF_BREADTHS

    curves = [replace(curve, points=curve.points @ options.turn.T) for curve in curves]
    placed: Sequence[str] = ()
    spans = np.ptp(np.vstack([curve.points for curve in curves]), axis=0)
    is_body_plan = spans[2] <= 1e-9 * spans.max() and file_format(path) == "dxf"
    if options.stations is not None or is_body_plan:
        from hydromesh.geometry.lofting.body_plan import place_stations

        curves, placed = place_stations(curves, options.stations, str(path))
    surfaces, notes = loft_sections(
        curves,
        mirror=options.mirror,
        place=str(path),
        smooth=options.smooth,
        close=options.close,
        half_breadths=curves[0].layer == HALF_BREADTHS,
    )
    return surfaces, [*placed, *notes]
