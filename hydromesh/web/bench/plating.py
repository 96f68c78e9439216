"""A weight that has the very shape of a hull entry is its plating, and keeps that shape."""

from collections.abc import Mapping
from typing import Any

from hydromesh.design.schema.shapes import FILE_OPTIONS, SHAPES
from hydromesh.web.bench.document import Document
from hydromesh.web.bench.editing import Place

_SHAPE_KEYS = (*SHAPES, *FILE_OPTIONS, "move", "repeat")


def shape_of(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in entry.items() if key in _SHAPE_KEYS}


def same_in_plating(document: Document, place: Place) -> list[Place]:
    """Where a change to a hull must be made too, or a larger hull would weigh no more."""
    if len(place) < 3 or place[0] != "hull" or place[2] not in _SHAPE_KEYS:
        return []
    shape = shape_of(document.get(*place[:2]))
    return [
        ("mass", index, *place[2:])
        for index, entry in enumerate(document.entries("mass"))
        if shape and shape_of(entry) == shape
    ]
