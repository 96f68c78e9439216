"""OFF, as text. Faces keep all their corners, so that a concave one is split rightly."""

import re
from pathlib import Path

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.facets import split_faces
from hydromesh.readers.coordinates import check_triangle_count, parse_points, precision_notes
from hydromesh.readers.reading import Reading
from hydromesh.readers.text import decode_text

# Some exporters run the counts into the keyword, and some leave the keyword out.
_HEADER = re.compile(r"(?:(?:ST)?C?N?OFF)?\s*(\d{1,12})\s+(\d{1,12})(?:\s+(\d+))?", re.IGNORECASE)


def read_off(data: bytes, path: Path) -> Reading:
    text, notes = decode_text(data, path)
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    rows = [(number, line) for number, line in enumerate(lines, 1) if line]
    start = 2 if rows and rows[0][1].upper().endswith("OFF") else 1
    header = _HEADER.fullmatch(" ".join(line for _, line in rows[:start]))
    if not header:
        raise InputError(
            f"{path}: this is not a text OFF file of a 3D model: it does not start with OFF and "
            "the numbers of vertices and faces. Export it again, or as STL."
        )
    corners, count = int(header[1]), int(header[2])
    check_triangle_count(count, path)
    listed = rows[start + corners + count :]  # a few programs list the edges too
    if str(len(listed)) == header[3] and all(len(line.split()) == 2 for _, line in listed):
        del rows[start + corners + count :]
    if (held := len(rows) - start) != corners + count:
        fault = "truncated" if held < corners + count else "damaged"
        raise InputError(
            f"{path}: the file is {fault}: it declares {corners:,} vertices and {count:,} faces, "
            f"and holds {held:,} rows. Export or copy it again."
        )
    # A colour or a normal may follow the coordinates, and a colour the corners.
    places = [" ".join(line.split()[:3]) for _, line in rows[start : start + corners]]
    points = parse_points(places, lambda row: f"{path}, line {rows[start + row][0]}")
    faces = [_face(line, corners, path, number) for number, line in rows[start + corners :]]
    faces = [face for face in faces if len(face) > 2]  # the rest only colour an edge or a vertex
    check_triangle_count(sum(len(face) - 2 for face in faces), path)
    surface = Surface(path.stem, split_faces(points, faces), path.name)
    return Reading((surface,), notes=notes + precision_notes(points))


def _face(line: str, vertices: int, path: Path, number: int) -> list[int]:
    first, *words = line.split()
    try:
        face = [int(word) for word in words[: int(first)]]
        if len(face) == int(first) >= 1 and 0 <= min(face) <= max(face) < vertices:
            return face
    except ValueError:
        pass
    raise InputError(
        f"{path}, line {number}: this face does not name its corners among the {vertices:,} "
        "vertices. Export the model again."
    )
