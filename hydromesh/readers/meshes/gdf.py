"""WAMIT's panels and B-spline patches. The file's planes of symmetry are applied."""

import re
from pathlib import Path

import numpy as np

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.facets import split_quads
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.readers.coordinates import check_triangle_count, precision_notes, require_finite
from hydromesh.readers.meshes.gdf_splines import spline_panels
from hydromesh.readers.reading import Reading
from hydromesh.readers.text import decode_text

_FORTRAN = str.maketrans("dD,", "ee ")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def read_gdf(data: bytes, path: Path) -> Reading:
    text, notes = decode_text(data, path)
    lines = enumerate(text.splitlines()[1:], 2)  # the first is a title, and may be blank
    rows = [(number, line) for number, line in lines if line.strip()[:1] not in ("", "#", "!")]
    header = [_leading_numbers(line) for _, line in rows[:3]]
    if len(header) < 3 or min(map(len, header[:2])) < 2 or not header[2] or header[2][0] % 1:
        raise InputError(
            f"{path}: this is not a WAMIT file, or it is truncated: a title must be followed by "
            "ULEN GRAV, ISX ISY and the number of panels, each on its line. Export it again."
        )
    (_, gravity, *_), symmetry, (count, *higher_order) = header
    check_triangle_count(2 * int(max(count, 0)), path)
    values = [value for _, line in rows[3:] for value in _leading_numbers(line)]
    kind = higher_order[0] if higher_order else 0
    if kind == 0 or len(values) == 12 * count:
        panels = _panels(values, count, path)
        require_finite(panels, "panel", path)
        notes += precision_notes(panels)
    elif kind == 1:
        panels = spline_panels(np.array(values), int(count), path)
        notes += (Message("The B-spline patches were divided into flat panels."),)
    else:
        raise InputError(
            f"{path}: its higher-order patches (IGDEF = {kind:g}) are defined outside the file. "
            "Have WAMIT write them as low-order panels, with ILOWGDF, and read its _low.gdf."
        )
    triangles = split_quads(panels)
    check_triangle_count(len(triangles), path)
    for axis in (axis for axis in (0, 1) if symmetry[axis] > 0):
        triangles = _with_image(triangles, axis, path)
        notes += (Message("Mirrored in {axis} = 0, as the file declares.", axis="xy"[axis]),)
    # The file names no unit, but gives gravity in its own. Many write 9.81 whatever that is.
    units = "ft" if 32 < gravity < 32.4 else None
    surface = Surface(path.stem, triangles, path.name)
    return Reading((surface,), units=units, notes=notes)


def _panels(values: list[float], count: float, path: Path) -> Floats:
    if len(values) != 12 * count:
        raise InputError(
            f"{path}: the file is {'truncated' if len(values) < 12 * count else 'damaged'}: it "
            f"declares {count:,.0f} panels of twelve numbers each, and holds {len(values):,} "
            "numbers. Export it again."
        )
    return np.reshape(values, (-1, 4, 3))


def _leading_numbers(line: str) -> list[float]:
    """Words may follow them."""
    numbers = []
    for word in line.translate(_FORTRAN).split():
        if not _NUMBER.fullmatch(word):
            break
        numbers.append(max(min(float(word), 1e300), -1e300))
    return numbers


def _with_image(triangles: Floats, axis: int, path: Path) -> Floats:
    across = triangles[..., axis]
    if min(across.max(), -across.min()) > 0.01 * np.ptp(across) or not across.any():
        name = "xy"[axis]
        raise InputError(
            f"{path}: the file declares symmetry in {name} = 0, but its panels do not lie on one "
            f"side of that plane. If the body is whole, set IS{name.upper()} to 0."
        )
    half = triangles[across.any(axis=1)]  # a panel in the plane would be a wall down the middle
    return np.concatenate([half, half[:, ::-1] * np.where(np.arange(3) == axis, -1, 1)])
