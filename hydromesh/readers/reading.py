"""What a file held, in the file's own units and axes."""

from dataclasses import dataclass
from typing import Any

from hydromesh.geometry.hull.model import EntityCount
from hydromesh.geometry.mesh.drawn import Curve, Surface

# Drawings already parsed, by path, for a caller that reads several layers of one file in turn.
Parsed = dict[object, Any]


@dataclass(frozen=True, eq=False)
class Reading:
    surfaces: tuple[Surface, ...] = ()
    curves: tuple[Curve, ...] = ()
    units: str | None = None  # only where the file itself declares them
    notes: tuple[str, ...] = ()
    entities: tuple[EntityCount, ...] = ()
