"""What the user says of a drawing: its units, its axes and the part of each layer."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hydromesh.readers.options import UNITS
from hydromesh.web.bench.editing import entries_of
from hydromesh.web.bench.layers import LEFT_OUT, SHAPE_TABLES, Layer


@dataclass(frozen=True)
class Choices:
    units: str | None = None  # None until the file or the user says
    up: str = "z"
    forward: str = "x"
    mirror: bool = False
    close: bool = False
    roles: dict[str, str] = field(default_factory=dict)
    # For a flat layer: "sections"; "stations" and their list; or an axis to sweep and two ends.
    sweeps: dict[str, tuple[str, str, str]] = field(default_factory=dict)

    @property
    def axes(self) -> str:
        """Port follows from up and forward, so that the model is never mirrored."""
        up, forward = (
            np.eye(3)["xyz".index(it[-1])] * (-1) ** len(it[:-1]) for it in (self.up, self.forward)
        )
        port = np.cross(up, forward)
        return f"{self.forward},{'-' * int(port.sum() < 0)}{'xyz'[np.abs(port).argmax()]},{self.up}"


def first_choices(
    file: str, layers: Sequence[Layer], units: str | None, design: Mapping[str, Any]
) -> Choices:
    """What the design says of that drawing already; or else the file's word, and guesses."""
    used = [
        (table, entry)
        for table in SHAPE_TABLES
        for entry in entries_of(design, table)
        if entry.get("file") == file
    ]
    if not used:
        return Choices(units, roles={it.name: it.guess for it in layers})
    roles, sweeps = {it.name: LEFT_OUT for it in layers}, dict[str, Any]()
    for table, entry in reversed(used):
        named = [it.lower() for it in layers_of(entry)]
        for it in layers:
            if it.name.lower() in named or not (named or (it.is_flat and it.name)):
                roles[it.name] = table
                way = "sections::" if entry.get("sections") else str(entry.get("extrude"))
                if stations := entry.get("stations"):
                    listed = stations if isinstance(stations, list) else [stations]
                    sweeps[it.name] = "stations", ",".join(map(str, listed)), ""
                sweeps |= {it.name: tuple(way.split(":"))} if way.count(":") == 2 else {}
    decks = [name for it in entries_of(design, "deck") for name in deck_layers(it, file)]
    roles |= {
        name: "deck"
        for name, role in roles.items()
        if name.lower() in decks and role in ("superstructure", LEFT_OUT)
    }
    first = used[0][1]
    axes = re.fullmatch(r"(-?[xyz]),.*,(?!\1)(-?[xyz])", str(first.get("axes")))
    forward, up = axes.groups() if axes else ("x", "z")
    units = first["units"] if first.get("units") in UNITS else units
    mirror, close = (first.get(it) is True for it in ("mirror", "close"))
    return Choices(units, up, forward, mirror, close, roles, sweeps)


def deck_layers(deck: Mapping[str, Any], file: str) -> list[str]:
    """Those of that drawing which it follows, in lower case."""
    over = deck.get("over")
    if not isinstance(over, Mapping) or over.get("file") != file:
        return []
    return [it.lower() for it in layers_of(over)] or [""]


def layers_of(entry: Mapping[str, Any]) -> list[str]:
    named = entry.get("layer", [])
    return [str(it) for it in (named if isinstance(named, list) else [named])]
