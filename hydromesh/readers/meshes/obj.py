"""Wavefront OBJ. Each object is a surface; in a file without objects, each group is."""

import io
import re
from collections import Counter, defaultdict
from pathlib import Path

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.facets import split_faces
from hydromesh.message import Message
from hydromesh.readers.coordinates import check_triangle_count, parse_points, precision_notes
from hydromesh.readers.reading import Reading
from hydromesh.readers.text import decode_text

_LOOKS = re.compile(r"v[tnpc]|s|mg|lod|bevel|[cd]_interp|(use|mtl|map|shadow|trace)\w+")
_LINES = re.compile(r"l|p|curv2?|cstype|deg|parm|end|bmat|step|[cs]tech")


def read_obj(data: bytes, path: Path) -> Reading:
    text, notes = decode_text(data, path)
    rows, row_lines = [], []
    faces: dict[tuple[str, str], list[list[int]]] = defaultdict(list)
    others: Counter[str] = Counter()
    naming = "o" if re.search(r"(?im)(^|\r)\s?o[ \t]", text) else "g"
    name, held, highest = ("", ""), "", (0, 0)
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        line = held + line.partition("#")[0].strip()
        held = line[:-1] + " " if line.endswith("\\") else ""
        if held or not line:
            continue
        keyword, *words = line.split()
        keyword = keyword.lower()
        if keyword == "v":
            rows.append(" ".join(words[:3]))  # a weight or a colour may follow
            row_lines.append(number)
        elif keyword in ("f", "fo"):
            faces[name].append(corners := _corners(words, len(rows), path, number))
            highest = max(highest, (max(corners), number))
        elif keyword == naming:
            # An object's name may recur; a group's then continues that group.
            name = (" ".join(words), str(number) if naming == "o" else "")
        elif keyword != "g" and not _LOOKS.fullmatch(keyword):
            _require_harmless(keyword, path, number)
            others[keyword] += 1

    check_triangle_count(sum(len(face) - 2 for some in faces.values() for face in some), path)
    input_limits.require_within(len(faces), input_limits.PARTS, "objects", path, "Export fewer.")
    if highest[0] >= len(rows):
        raise InputError(
            f"{path}, line {highest[1]}: this face uses vertex {highest[0] + 1:,}, but there are "
            f"only {len(rows):,}. The file may be truncated. Export it again."
        )
    points = parse_points(rows, lambda row: f"{path}, line {row_lines[row]}")
    surfaces = tuple(
        Surface(title or path.stem, split_faces(points, some), f"object {title or path.stem}")
        for (title, _), some in faces.items()
    )
    if lines := sum(others[keyword] for keyword in ("l", "p", "curv", "curv2")):
        notes += (Message("Lines and points left out: {count:,}.", count=lines),)
    return Reading(surfaces, notes=notes + precision_notes(points))


def _corners(words: list[str], count: int, path: Path, line: int) -> list[int]:
    """Indices from zero. The file counts from one, or back from its latest vertex."""
    try:
        written = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        written = []
    corners = [index - 1 if index >= 0 else count + index for index in written]
    if len(corners) < 3 or min(corners) < 0:
        raise InputError(
            f"{path}, line {line}: a face needs the numbers of three or more of the file's "
            "vertices. Export the model again."
        )
    return corners


def _require_harmless(keyword: str, path: Path, line: int) -> None:
    if keyword == "surf":
        raise InputError(
            f"{path}, line {line}: free-form (NURBS) surfaces are not read. Export the model as "
            "a polygon mesh, or as STEP."
        )
    if not _LINES.fullmatch(keyword):
        raise InputError(
            f"{path}, line {line}: {keyword[:40]!r} is not an OBJ statement that can be read. "
            "Export the model again as a polygon mesh."
        )
