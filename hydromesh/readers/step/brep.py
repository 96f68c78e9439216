"""STEP and IGES, meshed by OpenCASCADE through the optional package cascadio.

Facets stray from a curved face by at most `DEFLECTION` of the model's size. The mesher runs in a
process of its own, because it prints to standard output and may crash on a damaged file.
"""

import importlib.util
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.geometry.mesh.drawn import Surface
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.message import Message
from hydromesh.readers.reading import Reading
from hydromesh.readers.step.glb import read_glb
from hydromesh.units import parse_quantity

DEFLECTION = 1e-4
# The most that neighbouring facets may turn, in radians. The fine angle keeps a tube's volume
# within 0.02%; on free-form faces it would take minutes.
_FINE_ANGLE, _FREE_FORM_ANGLE, _ROUGH_ANGLE = 0.06, 0.3, 0.5
_MESHER = """
import sys
sys.modules["trimesh"] = None  # cascadio would load it, slowly, for a plug-in that is not used
import cascadio
kind, linear, angular, target = sys.argv[1:]
with open(target, "wb") as file:
    data = sys.stdin.buffer.read()
    file.write(cascadio.load(data, kind, float(linear), float(angular), merge_primitives=False))
"""
_METRES = {"step": 1.0, "iges": 1e-3}  # the unit of cascadio's result
_STEP_UNITS = {
    rb"'INCH'": "in",
    rb"'(FOOT|FEET)'": "ft",
    rb"\.MILLI\.|'MILLIMET": "mm",
    rb"\.CENTI\.|'CENTIMET": "cm",
}
_IGES_UNITS = {b"1": "in", b"2": "mm", b"4": "ft", b"6": "m", b"10": "cm"}


def read_brep(data: bytes, path: Path, kind: str) -> Reading:
    """`kind` is "step" or "iges"."""
    if importlib.util.find_spec("cascadio") is None:
        raise InputError(
            f"{path}: reading {kind.upper()} needs an optional package. Install it with "
            'pip install "hydromesh[step]", or export the model as STL.'
        )
    data = data.removeprefix(b"\xef\xbb\xbf")
    _require_whole(data, path, kind)
    rough, _ = _mesh(data, path, kind, 1e3, _ROUGH_ANGLE)
    corners = np.concatenate([triangles.reshape(-1, 3) for _, triangles in rough])
    deflection = DEFLECTION * float(np.ptp(corners, axis=0).max())
    free_form = re.search(rb"B_SPLINE_SURFACE" if kind == "step" else rb"(?m)^ +128 .{63}D", data)
    angle = _FREE_FORM_ANGLE if free_form else _FINE_ANGLE
    instances, meshed = _mesh(data, path, kind, deflection, angle)

    units = (_step_units(data) if kind == "step" else _iges_units(data)) or "m"
    scale = parse_quantity(f"1 {units}", "length")
    surfaces = []
    for name, triangles in instances:
        unnamed = re.fullmatch(r"|COMPOUND|SOLID|SHELL|FACE|Open CASCADE.*|=>.*", name)
        title, place = (path.stem, path.name) if unnamed else (name, f"part {name}")
        surfaces.append(Surface(title, triangles / scale, place))
    notes = [Message("Curved faces were meshed to within {gap:.2g} mm.", gap=1000 * deflection)]
    lost = len(re.findall(rb"=\s*(?:ADVANCED_FACE|FACE_SURFACE)\s*\(", data)) - meshed
    if lost > 0:
        notes.append(
            Message(
                "Warning: faces in the file that could not be meshed: {count:,}. Check that the "
                "model is whole.",
                count=lost,
            )
        )
    return Reading(tuple(surfaces), units=units, notes=tuple(notes))


def _require_whole(data: bytes, path: Path, kind: str) -> None:
    ending = rb"END-ISO-10303-21" if kind == "step" else rb"(?m)^S[ \d]{7}G[ \d]{7}D.*T[ \d]{7}"
    if not re.search(ending, data[-100_000:]):
        raise InputError(
            f"{path}: the file is truncated, or is not {kind.upper()}: its closing line is "
            "missing. Export or copy it again."
        )


def _mesh(
    data: bytes, path: Path, kind: str, deflection: float, angle: float
) -> tuple[list[tuple[str, Floats]], int]:
    """Named triangles in metres, and how many faces they came from."""
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "model.glb")
        arguments = [kind, str(max(1000 * deflection, 1e-6)), str(angle), str(target)]
        try:
            done = subprocess.run(
                [sys.executable, "-P", "-c", _MESHER, *arguments],
                input=data,
                capture_output=True,
                timeout=input_limits.MESHING_SECONDS,
            )
        except subprocess.TimeoutExpired:
            raise InputError(
                f"{path}: meshing took more than {input_limits.MESHING_SECONDS} s. "
                "Export only the hull, or export it as STL."
            ) from None
        result = b"" if done.returncode else target.read_bytes()
    instances, faces = read_glb(result) if result else ([], 0)
    if not instances:
        raise InputError(
            f"{path}: no surfaces or solids could be read from it as {kind.upper()}. Export it "
            "again, or as STL."
        )
    return [(name, triangles * _METRES[kind]) for name, triangles in instances], faces


def _step_units(data: bytes) -> str | None:
    """The length unit of the first geometric context; OpenCASCADE converts each by its own."""
    context = re.search(rb"GLOBAL_UNIT_ASSIGNED_CONTEXT\s*\(\s*\(([^)]{0,200})\)", data)
    for number in re.findall(rb"#\d+", context[1]) if context else ():
        unit = re.search(number + rb"\s*=[^;]{0,500}LENGTH_UNIT[^;]*", data)
        if unit:
            text = unit[0].upper()
            return next((name for mark, name in _STEP_UNITS.items() if re.search(mark, text)), None)
    return None


def _iges_units(data: bytes) -> str | None:
    """The fourteenth field of the global section. Strings there are counted, as in 4HINCH."""
    lines = data[:100_000].splitlines()
    text = b"".join(line[:72] for line in lines if line[72:73] == b"G")
    for _ in range(13):
        string = re.match(rb" *(\d+)H", text)
        text = text[string.end() + int(string[1]) if string else 0 :].partition(b",")[2]
    return _IGES_UNITS.get(text.partition(b",")[0].strip())
