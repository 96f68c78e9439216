"""A hull from its stations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.lofting.panelling import skin
from hydromesh.geometry.lofting.station_closing import Closer
from hydromesh.geometry.lofting.station_curves import Station, gather_stations
from hydromesh.geometry.lofting.station_loop import Ring
from hydromesh.geometry.mesh.drawn import Curve, Surface
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message

_NOTED_BULGE = 0.003  # of the volume


@dataclass(frozen=True)
class _Frame:
    station: Station
    ring: Ring


def loft_sections(
    curves: Sequence[Curve], *, mirror: bool, place: object
) -> tuple[list[Surface], tuple[str, ...]]:
    """Closed, outward surfaces through curves in planes x = constant, and notes.

    The curves are in metres and model axes. The surface runs straight from station to station.
    """
    stations, size, notes = gather_stations(curves, place)
    closer = Closer(stations, size, mirror)
    frames = [[_Frame(station, ring) for ring in closer.rings(station)] for station in stations]
    notes += closer.notes()
    bodies = []
    for track in _tracks(frames):
        notes += _track_notes(track, stations)
        for run in _runs(track):
            bodies.append(skin([f.station.x for f in run], [f.ring for f in run], place))
            notes += _volume_notes(run, bodies[-1])
            if closer.centre is not None and run[0].ring.paired:
                bodies.append(bodies[-1][:, ::-1] * (1, -1, 1) + (0, 2 * closer.centre, 0))
    if not mirror and _looks_half([frame.ring for row in frames for frame in row], size):
        notes.append(
            Message(
                "Every station has a flat side in y = 0. If this is a half hull, give `mirror`."
            )
        )
    notes.append(
        Message(
            "The hull runs straight between {count} stations, from x = {aft:.6g} to {fore:.6g} m, "
            "and is closed at both ends.",
            count=len(stations),
            aft=stations[0].x,
            fore=stations[-1].x,
        )
    )
    bodies.sort(key=lambda triangles: triangles[:, :, 1].mean())
    whole = Surface("hull", bodies[0], "the lofted stations")
    numbered = [replace(whole, name=f"hull.{i}", triangles=t) for i, t in enumerate(bodies, 1)]
    return [whole] if len(bodies) == 1 else numbered, tuple(dict.fromkeys(notes))


def _tracks(frames: list[list[_Frame]]) -> list[list[_Frame]]:
    """The loops of each separate hull, from aft to forward."""
    tracks = [[frame] for frame in frames[0]]
    growing = list(tracks)
    for before, after in pairwise(frames):
        links = _links(before, after)
        growing = [growing[links[j]] if j in links else [] for j in range(len(after))]
        for track, frame in zip(growing, after, strict=True):
            tracks += [] if track else [track]
            track.append(frame)
    return tracks


def _links(before: list[_Frame], after: list[_Frame]) -> dict[int, int]:
    """For each loop of a station, the loop of the station before that it continues."""
    a, b = (np.array([frame.ring.bounds for frame in row]) for row in (before, after))
    links: dict[int, int] = {}
    if len(a) == len(b):
        # About each station's own middle, so that hulls that all shift keep their order.
        p, q = (box.mean(axis=1) - box.mean(axis=(0, 1)) for box in (a, b))
        for pair in np.argsort(np.linalg.norm(p[:, None] - q, axis=2), axis=None).tolist():
            i, j = divmod(pair, len(b))
            if j not in links and i not in links.values():
                links[j] = i
        forks = False
    else:
        meet = ((a[:, None, 0] <= b[:, 1] + 1e-9) & (b[:, 0] <= a[:, None, 1] + 1e-9)).all(axis=2)
        links = {j: i for i, j in np.argwhere(meet).tolist()}
        forks = max(meet.sum(axis=0).max(), meet.sum(axis=1).max()) > 1
        forks |= len(links) < min(len(a), len(b))
    if forks or any(before[i].ring.paired != after[j].ring.paired for j, i in links.items()):
        counts = [sum(1 + frame.ring.paired for frame in row) for row in (before, after)]
        raise InputError(
            f"{after[0].station.place} has {counts[1]} loops where the one before has "
            f"{counts[0]}, and it is not clear how they join. Close any gaps in the outlines. "
            "If the hull forks, draw each hull and the bridge deck as loops of their own."
        )
    return links


def _runs(track: list[_Frame]) -> list[list[_Frame]]:
    """The stretches that hold volume. A hull that closes to a line and opens again is two."""
    runs: list[list[_Frame]] = []
    for a, b in pairwise(track):
        if a.ring.is_line and b.ring.is_line:
            continue
        if a.ring.is_line or not runs:
            runs.append([a])
        runs[-1].append(b)
    if runs:
        return runs
    frame = track[0]
    y, z = frame.ring.bounds.mean(axis=0)
    if frame.ring.is_line:
        raise InputError(
            f"{frame.station.place} has a line near y = {y:.4g}, z = {z:.4g} m that encloses "
            "nothing. If the stations are half sections, give `mirror`; if not, join or delete it."
        )
    raise InputError(
        f"{frame.station.place} has a loop near y = {y:.4g}, z = {z:.4g} m that the stations "
        "next to it lack. Draw it at two stations or more, or delete it."
    )


def _track_notes(track: list[_Frame], stations: list[Station]) -> list[str]:
    notes: list[str] = []
    if len(track) < len(stations):
        notes.append(
            Message(
                "The loop near y = {y:.4g} m is drawn only from x = {aft:.6g} to {fore:.6g} m, "
                "and was closed there.",
                y=float(track[0].ring.bounds[:, 0].mean()),
                aft=track[0].station.x,
                fore=track[-1].station.x,
            )
        )
    if pinched := [frame for frame in track[1:-1] if frame.ring.is_line]:
        notes.append(
            Message(
                "The station at x = {x:.6g} m is only a line, so the hull closes up there.",
                x=pinched[0].station.x,
            )
        )
    return notes


def _volume_notes(run: list[_Frame], triangles: Floats) -> list[str]:
    """Say where the loft holds less than its stations suggest: it twists, or they are too few."""
    areas = np.array([frame.ring.shape.area for frame in run])
    a, b = areas[:-1], areas[1:]
    bays = np.diff([frame.station.x for frame in run])
    cones = bays @ (a + np.sqrt(a * b) + b) / 3
    volume = np.linalg.det(triangles - triangles[0, 0]).sum() / 6
    if volume < 0.98 * cones:
        return [
            Message(
                "Warning: neighbouring stations are so unlike that the hull holds {share:.0%} less "
                "than their areas suggest. Look at it with `inspect --plot`, and add stations.",
                share=float(1 - volume / cones),
            )
        ]
    bulge = _bulge(bays, areas)
    if bulge < _NOTED_BULGE * volume:
        return []
    return [
        Message(
            "A hull that curves smoothly through these stations holds about {share:.1%} more, and "
            "the difference may be larger at a light draft. If yours does, add stations.",
            share=float((bays @ (a + b) / 2 + bulge) / volume - 1),
        )
    ]


def _bulge(bays: Floats, areas: Floats) -> float:
    """What parabolas through the areas add to straight lines. A lone knuckle adds nothing."""
    if len(areas) < 5:
        return 0.0
    bends = -2 * np.diff(np.diff(areas) / bays) / (bays[:-1] + bays[1:])
    least, most = np.sort([bends[:-1], bends[1:]], axis=0)
    gentler = np.clip(0, least, most)
    return float(bays**3 @ np.pad(gentler, 1, mode="edge") / 12)


def _looks_half(rings: list[Ring], size: float) -> bool:
    loops = [ring for ring in rings if not ring.is_line]
    return not all(ring.symmetric for ring in loops) and all(
        np.abs(ring.bounds[:, 0]).min() < 1e-3 * size
        and (np.abs(ring.points[1:, 0]) < 1e-3 * size).sum() > 1
        for ring in loops
    )
