"""The readers' notes, said once, although many entries may each read a layer of one drawing."""

from collections.abc import Iterable, Sequence

from hydromesh.geometry.hull.model import Hull
from hydromesh.message import Message

# How the drawing reader starts its note, and its reason, for what an entry did not choose.
_UNCHOSEN_NOTE = "Left out by the choice"
_UNCHOSEN_REASON = "not among the chosen"


class ReadingNotes:
    def __init__(self) -> None:
        self._entries: dict[tuple[str, str], dict[str, None]] = {}  # by file and note
        self._hulls: dict[str, Hull] = {}
        self._layers: dict[str, set[str]] = {}
        self._not_by_layer: set[str] = set()

    def chose(self, file: str, layers: Sequence[str], handles: Sequence[str]) -> None:
        self._layers.setdefault(file, set()).update(name.casefold() for name in layers)
        if handles or not layers:
            self._not_by_layer.add(file)

    def of_hull(self, file: str, hull: Hull) -> None:
        """The hull carries its own notes, and a count of all that its drawing holds."""
        self._hulls[file] = hull

    def keep(self, notes: Iterable[str], file: str, entry: str) -> None:
        for note in notes:
            self._entries.setdefault((file, note), {})[entry] = None

    def merged(self, of_hull: Sequence[str]) -> list[str]:
        """Where entries share the hull's drawing by layer, name only the layers that none uses."""
        shared = [file for file in self._hulls if file not in self._not_by_layer]
        all_shared = len(shared) == len(self._hulls)
        notes = [it for it in of_hull if not (all_shared and it.startswith(_UNCHOSEN_NOTE))]
        notes += [
            Message("{file}, for {entries}: {note}", file=file, entries="; ".join(names), note=note)
            for (file, note), names in self._entries.items()
            if not (file in shared and note.startswith(_UNCHOSEN_NOTE))
        ]
        return notes + [
            Message("No entry names these layers of {file}: {layers}.", file=file, layers=layers)
            for file in shared
            if (layers := ", ".join(self._unnamed(file)))
        ]

    def _unnamed(self, file: str) -> list[str]:
        counts = self._hulls[file].entities
        unchosen = {count.layer for count in counts if count.reason.startswith(_UNCHOSEN_REASON)}
        return sorted(name for name in unchosen if name.casefold() not in self._layers[file])
