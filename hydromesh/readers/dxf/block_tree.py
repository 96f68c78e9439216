"""Go through model space and each block once, counting before anything is expanded."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.dxf.document import REPAIR
from hydromesh.readers.dxf.frames import grid_of
from hydromesh.readers.dxf.kinds import Role, kind_of, role_of
from hydromesh.readers.dxf.selection import Selection, Standing, fold

FEWER = "Choose the hull with `layer`, or save it alone with WBLOCK."


class Fate(Enum):
    USED = auto()
    REVEALED = auto()  # used, though AutoCAD hides it
    NOT_CHOSEN = auto()
    HIDDEN = auto()
    ANNOTATION = auto()
    CENTRE_LINE = auto()
    NOT_3D = auto()
    NOT_CURVE = auto()


Tally = Counter[tuple[str, str, Role, Fate]]  # by layer, kind, role and fate


@dataclass(frozen=True)
class Item:
    entity: Any
    kind: str
    role: Role
    layer: str

    @property
    def label(self) -> str:
        return f"{self.kind} {self.entity.dxf.handle} on layer {self.layer}"


@dataclass(eq=False)
class Contents:
    """What is to be read of model space, or of a block as one kind of reference shows it."""

    items: list[Item] = field(default_factory=list)
    references: list["Reference"] = field(default_factory=list)
    # These three include the nested blocks, every copy counted.
    tally: Tally = field(default_factory=Counter)
    size: int = 0
    depth: int = 0


@dataclass(frozen=True)
class Reference:
    item: Item
    block: Any
    contents: Contents
    copies: int
    whole: bool


class Survey:
    def __init__(self, document: Any, selection: Selection, want_curves: bool, path: object):
        self._blocks = document.blocks
        self._selection = selection
        self._want_curves = want_curves
        self._path = path
        self._known: dict[tuple[str, Standing], Contents] = {}
        self._visits = 0

    def contents(
        self, entities: Iterable[Any], outer: Standing, chain: tuple[str, ...]
    ) -> Contents:
        """`chain` names the blocks that lead here from model space."""
        found = Contents()
        for entity in entities:
            self._visits += 1
            self._require_few(max(self._visits, found.size))
            standing = self._selection.standing(entity, outer)
            kind = kind_of(entity)
            item = Item(entity, kind, role_of(entity, kind, self._want_curves), standing.layer)
            if kind == "INSERT":
                self._add_reference(found, item, standing, chain)
                continue
            fate = self._fate(item, standing)
            found.tally[item.layer, kind, item.role, fate] += 1
            if fate in (Fate.USED, Fate.REVEALED):
                found.items.append(item)
                found.size += 1
        self._require_few(found.size)
        return found

    def _fate(self, item: Item, standing: Standing) -> Fate:
        if item.role is Role.ANNOTATION:
            return Fate.ANNOTATION
        if not standing.chosen:
            return Fate.NOT_CHOSEN
        if standing.hidden or standing.off:
            return Fate.HIDDEN
        if item.role is Role.UNKNOWN:
            raise InputError(
                f"{self._path}: {item.label} cannot be read. In AutoCAD, turn it into solids or "
                "meshes with EXPLODE or EXPORTTOAUTOCAD. If it is no part of the hull, freeze "
                "its layer or choose the hull with `layer`."
            )
        if (item.role is Role.CURVE) != self._want_curves:
            return Fate.NOT_CURVE if self._want_curves else Fate.NOT_3D
        may_be_axis = item.kind == "LINE" and self._want_curves and not self._selection.handles
        if may_be_axis and self._selection.is_centre_line(item.entity, item.layer):
            return Fate.CENTRE_LINE
        return Fate.REVEALED if standing.revealed else Fate.USED

    def _add_reference(
        self, found: Contents, item: Item, standing: Standing, chain: tuple[str, ...]
    ) -> None:
        name = item.entity.dxf.get("name", "")
        block = self._blocks.get(name)
        if block is None or block.block.dxf.flags & 12:  # attached or overlaid
            fate = self._fate_of_absent(item, standing, name, block)
            found.tally[item.layer, "XREF", Role.UNKNOWN, fate] += 1
            return
        if fold(name) in map(fold, chain):
            raise InputError(
                f"{self._path}: the block '{name}' contains itself ({' > '.join((*chain, name))}, "
                f"at {item.label}). {REPAIR}"
            )
        inner = self._block(block, standing, chain)
        # A reference on a chosen layer means its block, even if that is drawn on other layers.
        whole = bool(self._selection.layers) and standing.on_layer and not inner.size
        if whole:
            inner = self._block(block, replace(standing, whole=True), chain)
        columns, rows = grid_of(item.entity)
        copies = columns * rows
        self._require_few(copies)
        found.depth = max(found.depth, inner.depth + 1)
        self._require_shallow(len(chain) + found.depth)
        for key, count in inner.tally.items():
            found.tally[key] += count * copies
        if inner.size:
            found.references.append(Reference(item, block, inner, copies, whole))
            found.size += copies * (inner.size + 1)

    def _block(self, block: Any, standing: Standing, chain: tuple[str, ...]) -> Contents:
        key = (block.name, standing)
        if key not in self._known:
            self._require_shallow(len(chain) + 1)
            self._known[key] = self.contents(block, standing, (*chain, block.name))
        return self._known[key]

    def _fate_of_absent(self, item: Item, standing: Standing, name: str, block: Any) -> Fate:
        """A block whose geometry is not in the file may only be hidden or not chosen."""
        own_layer = any(layer.startswith(fold(name) + "|") for layer in self._selection.layers)
        if not (standing.by_handle and (standing.on_layer or own_layer)):
            return Fate.NOT_CHOSEN
        if standing.hidden:
            return Fate.HIDDEN
        if block is None:
            raise InputError(
                f"{self._path}: {item.label} shows the block '{name}', which the file does not "
                f"define. {REPAIR}"
            )
        raise InputError(
            f"{self._path}: {item.label} is the external reference (xref) '{name}' to "
            f"'{block.block.dxf.xref_path}', whose geometry is not in this file. In AutoCAD, bind "
            "it (XREF, Bind). If it is no part of the hull, freeze its layer or detach it."
        )

    def _require_few(self, count: int) -> None:
        what = "entities once the blocks are expanded"
        input_limits.require_within(count, input_limits.EXPANDED_ENTITIES, what, self._path, FEWER)

    def _require_shallow(self, depth: int) -> None:
        what = "levels of blocks nested in blocks"
        input_limits.require_within(
            depth, input_limits.BLOCK_DEPTH, what, self._path, "EXPLODE the outer ones."
        )
