"""The record of what was done to a file's meshes, and its wording."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.geometry.repair.hole_filling import FilledShell
from hydromesh.geometry.repair.shells import Shell
from hydromesh.geometry.repair.solid import Solid
from hydromesh.geometry.repair.welding import WorkingMesh
from hydromesh.message import Message

_NEGLIGIBLE = 1e-6  # of a shell's volume


@dataclass
class RepairLog:
    counts: Counter[str] = field(default_factory=Counter)
    widest_gap: float = 0.0
    pinholes: list[float] = field(default_factory=list)
    crossings: list[tuple[float, list[float]]] = field(default_factory=list)

    def add(
        self, work: WorkingMesh, shells: Sequence[Shell], closed: Sequence[FilledShell]
    ) -> None:
        self.counts += work.counts
        self.counts["turned"] += sum(shell.turned for shell in shells)
        self.widest_gap = max(self.widest_gap, work.widest_gap)
        self.pinholes += [area for one in closed for area in one.pinholes]

    def add_crossing(self, share: float, point: Floats) -> None:
        if share > _NEGLIGIBLE:
            self.crossings.append((share, point.tolist()))

    def notes(self, solids: Sequence[Solid]) -> list[str]:
        counts = self.counts
        counted = [
            Message(
                "Seams were welded at {count:,} points; the widest gap was {gap:.2g} mm.",
                count=counts["welded"],
                gap=1000 * self.widest_gap,
            ),
            Message("Slivers dropped: {count:,}.", count=counts["slivers"]),
            Message("Doubled faces counted once: {count:,}.", count=counts["doubled"]),
            Message("Faces that enclose no volume, left out: {count:,}.", count=counts["flat"]),
            Message("Loose faces within the hull, left out: {count:,}.", count=counts["inner"]),
            Message("Faces turned to match their neighbours: {count:,}.", count=counts["turned"]),
            Message("Inside-out shells turned outward: {count:,}.", count=counts["inverted"]),
            Message(
                "Pinholes closed: {count:,}, the largest of {area:.3g} mm².",
                count=len(self.pinholes),
                area=1e6 * max(self.pinholes, default=0.0),
            ),
        ]
        done: list[str] = [note for note in counted if note.values["count"]]
        return done + self._crossing_notes() + _deck_notes(solids)

    def _crossing_notes(self) -> list[str]:
        if not self.crossings:
            return []
        share, (x, y, z) = max(self.crossings)
        return [
            Message(
                "Warning: the surface passes through itself near ({x:.3f}, {y:.3f}, {z:.3f}) m. "
                "The volume may be out by about {share:.1g}%.",
                x=x,
                y=y,
                z=z,
                share=100 * share,
            )
        ]


def _deck_notes(solids: Sequence[Solid]) -> list[str]:
    rims = [(float(solid.rim[:, 2].min()), solid.name) for solid in solids if len(solid.rim)]
    if not rims:
        return []
    level, name = min(rims)
    if len(rims) == 1:
        return [
            Message(
                "The open deck of {name} was closed. Its rim floods, lowest at z = {level:.3f} m.",
                name=name,
                level=level,
            )
        ]
    return [
        Message(
            "The open decks of {count:,} parts were closed. Their rims flood, lowest at "
            "z = {level:.3f} m on {name}.",
            count=len(rims),
            name=name,
            level=level,
        )
    ]
