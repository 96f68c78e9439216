"""What becomes of files that are dropped on the page."""

import gzip
import io
import re
import zlib
from collections.abc import Mapping
from pathlib import Path

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.web.bench import folder
from hydromesh.web.bench.document import Document, require_confined
from hydromesh.web.bench.state import Bench

# How a STEP assembly names other files, which the mesher would open; in full and in short.
_STEP_LINK = re.compile(
    rb"(?i)DOCUMENT_FILE|DOCUMENT_REFERENCE|ASSOCIATED_DOCUMENTS|\b(DCMFL|APDCRF|PDWAD)\b"
)

Kept = dict[str, Path]  # where each file now is, by the name that it came with


def keep(within: Path, uploads: Mapping[str, bytes]) -> Kept:
    """Put them in the folder: all, or none if one is refused."""
    named = {folder.plain_name(name): data for name, data in uploads.items()}
    for name, data in named.items():
        ending = Path(name).suffix.lower()
        if ending not in (*folder.DESIGNS, *folder.TABLES, *folder.SHAPES):
            raise InputError(
                f"{name}: this kind of file cannot be read. Drop a DWG, DXF, STL, OBJ, PLY, STEP "
                "or IGES drawing, a CSV or XLSX table, or a design in TOML."
            )
        if ending in folder.DESIGNS:
            require_confined(data, name, within)
        _require_no_links(data, name)
    return {name: folder.store(within, name, data) for name, data in named.items()}


def design_among(bench: Bench, kept: Kept) -> Path | None:
    """A file of rules that the open design names is no design."""
    designs = [it for it in kept if Path(it).suffix.lower() in folder.DESIGNS]
    return next((kept[it] for it in designs if not _places_of(bench.document, it)), None)


def put_to_use(bench: Bench, kept: Kept) -> None:
    """Open a design, renew what it names, add tables of weights, and ask about a new drawing."""
    if design := design_among(bench, kept):
        bench.open(Document(design))
    document, drawings, tables = bench.document, [], []
    for name, path in kept.items():
        ending = path.suffix.lower()
        if document and (places := _places_of(document, name)):
            document.set(*((it, path.name) for it in places if document.get(*it) != path.name))
        elif ending in folder.TABLES and not _holds_offsets(path):
            tables.append(path.name)
        elif ending not in folder.DESIGNS:
            drawings.append(path)
    if drawings:
        bench.open_drawing(drawings[0])
    if bench.drawing_file or document is None:
        bench.waiting_tables = list(dict.fromkeys([*bench.waiting_tables, *tables]))
    elif tables:
        document.add("mass", [{"table": it} for it in tables])
        bench.tab = "Weights"


def _places_of(document: Document | None, name: str) -> list[tuple[str | int, ...]]:
    """Where the design names that file, or an earlier drop of it that was numbered."""
    if document is None:
        return []
    stem, ending = Path(name).stem, Path(name).suffix
    number = r"(-([2-9]|[1-9]\d+))?" if (document.path.parent / name).exists() else ""
    same = re.compile(re.escape(stem) + number + re.escape(ending))
    found = list(folder.named_files(document.data))
    exact = [place for place, it in found if it == name]
    return exact or [place for place, it in found if same.fullmatch(it)]


def _require_no_links(data: bytes, name: str) -> None:
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(input_limits.GEOMETRY_FILE_BYTES)
        except (OSError, EOFError, zlib.error):
            raise InputError(f"{name}: the file is damaged. Pack or copy it again.") from None
    if b"ISO-10303-21" in data and _STEP_LINK.search(data.translate(None, b"\r\n")):
        raise InputError(
            f"{name}: this STEP file refers to other files. Export it as one file, with no "
            "external references."
        )


def _holds_offsets(path: Path) -> bool:
    from hydromesh.readers.offsets.read import read_offsets
    from hydromesh.readers.weights.read import read_weights

    for reader in read_weights, read_offsets:
        try:
            reader(path)
        except InputError:
            continue
        return reader is read_offsets
    return False
