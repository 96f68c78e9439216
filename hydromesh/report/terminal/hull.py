"""What was read as the hull and beside it: as data, and for the terminal."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hydromesh.design.model import Design
from hydromesh.report.terminal.page import Column, Page, amounts, words
from hydromesh.report.terminal.text import amount, figure, point_text, size_text
from hydromesh.result import plain
from hydromesh.statics.hydrostatics import axes_notes


def hull_summary(design: Design) -> dict[str, Any]:
    hull = design.hull
    parts = [
        {
            "name": part.name,
            "volume_m3": part.mesh.volume,
            "size_m": part.mesh.size,
            "centroid_m": part.mesh.centroid,
            "triangles": len(part.mesh.faces),
            "open_rim": bool(len(part.rim)),
        }
        for part in hull.parts
    ]
    data = {
        "units": hull.units,
        "bounds_m": hull.bounds,
        "size_m": hull.size,
        "forward_deg": hull.axes.forward % 360,
        "baseline_m": hull.baseline,
        "volume_m3": hull.volume,
        "solid_volume_m3": hull.solid_volume,
        "triangles": len(hull.mesh.faces),
        "parts": parts,
        "other_shapes": _other_shapes(design),
        "layers": sorted({count.layer for count in hull.entities}),
        "entities": sorted(hull.entities, key=lambda count: (not count.used, count.layer)),
        "notes": [*design.notes, *axes_notes(hull)],
    }
    return plain(data)


def _other_shapes(design: Design) -> list[dict[str, Any]]:
    shapes: list[tuple[str, str, Any, float | None]] = [
        (it.name, "superstructure", np.ptp(it.triangles, axis=(0, 1)), None)
        for it in design.superstructure
    ]
    for role, spaces in ("tank", design.tanks), ("compartment", design.compartments):
        shapes += [(it.name, role, it.mesh.size, it.mesh.volume) for it in spaces]
    return [dict(zip(("name", "role", "size_m", "volume_m3"), it, strict=True)) for it in shapes]


def show_hull(page: Page, summary: Mapping[str, Any]) -> None:
    low, high = summary["bounds_m"]
    page.facts(
        [
            ("Units read", summary["units"]),
            ("Size", f"{size_text(summary['size_m'])} (length × breadth × depth)"),
            ("From", point_text(low)),
            ("To", point_text(high)),
            ("Baseline", f"z = {figure(summary['baseline_m'], 'm')}"),
            ("Watertight volume", amount(summary["volume_m3"], "m³")),
            ("Material as drawn", amount(summary["solid_volume_m3"], "m³")),
            ("Triangles", f"{summary['triangles']:,}"),
        ]
    )
    parts = summary["parts"]
    page.table(
        [
            words("Part", (it["name"] + " (open rim)" * it["open_rim"] for it in parts)),
            amounts("Volume, m³", (it["volume_m3"] for it in parts)),
            Column("Size", [size_text(it["size_m"]) for it in parts]),
            Column("Triangles", [f"{it['triangles']:,}" for it in parts]),
        ]
    )
    if others := summary["other_shapes"]:
        page.table(
            [
                words("Beside the hull", (it["name"] for it in others)),
                words("Read as", (it["role"] for it in others)),
                amounts("Volume, m³", (it["volume_m3"] for it in others)),
                Column("Size", [size_text(it["size_m"]) for it in others]),
            ]
        )
    if counts := summary["entities"]:
        unused = "not hull" if others else "ignored"  # another entry may read that layer
        page.table(
            [
                words("Layer", (it["layer"] for it in counts)),
                words("Entity", (it["kind"] for it in counts)),
                Column("Count", [f"{it['count']:,}" for it in counts]),
                words(
                    "In the hull",
                    ("used" if it["used"] else f"{unused}: {it['reason']}" for it in counts),
                ),
            ]
        )
    if summary["notes"]:
        page.heading("Repairs and assumptions")
        page.bullets(summary["notes"])
