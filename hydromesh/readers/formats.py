"""Choose the reader for a geometry file, by its content where that is plain, else by its name."""

import re
from pathlib import Path

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.meshes.stl import has_binary_length, read_stl
from hydromesh.readers.options import ShapeOptions
from hydromesh.readers.reading import Parsed, Reading
from hydromesh.readers.step.brep import read_brep
from hydromesh.readers.text import read_bytes

_SUFFIXES = {
    "dxf": (".dxf", ".dwg"),
    "offsets": (".csv", ".xlsx", ".xlsm", ".xls", ".tsv", ".txt"),
    "stl": (".stl", ".stla", ".stlb"),
    "obj": (".obj",),
    "ply": (".ply",),
    "step": (".step", ".stp"),
    "iges": (".iges", ".igs"),
}
_SIGNATURES = {
    "dxf": rb"AC10\d\d\0|AutoCAD Binary DXF|\s*0\s+SECTION\s",
    "stl": rb"(?i:\s*solid\b[^\r\n]*\s+facet\s)",
    "ply": rb"ply\s+(format|comment)\s",
    "step": rb"\s*ISO-10303-21\s*;",
    "iges": rb"[^\r\n]{72}S[ 0]{6}1\s",
}


def file_format(path: Path) -> str:
    named = next((kind for kind, ends in _SUFFIXES.items() if path.suffix.lower() in ends), None)
    start = b""
    try:
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(1000).removeprefix(b"\xef\xbb\xbf")
    except (OSError, ValueError):
        pass  # the reader says why the file cannot be read
    found = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), named)
    if found:
        return found
    if has_binary_length(read_bytes(path, input_limits.GEOMETRY_FILE_BYTES)):
        return "stl"
    raise InputError(
        f"{path}: this is not a kind of geometry file that can be read. Export the model as DXF, "
        "STL, OBJ, PLY, STEP or IGES, or give a table of offsets as CSV or XLSX."
    )


def read_file(
    path: Path, kind: str, options: ShapeOptions, want_curves: bool, parsed: Parsed | None = None
) -> Reading:
    if kind == "dxf":
        from hydromesh.readers.dxf.drawing import read_dxf

        return read_dxf(path, options.layer, options.handle, want_curves, parsed)
    if options.layer or options.handle:
        raise InputError(f"{path}: layer and handle apply only to DXF drawings. Leave them out.")
    if kind == "offsets":
        from hydromesh.readers.offsets.read import read_offsets

        return read_offsets(path, forward=int(abs(options.turn[0]).argmax()))
    data = read_bytes(path, input_limits.GEOMETRY_FILE_BYTES)
    if want_curves:
        raise InputError(
            f"{path}: this file holds a 3D model. Outlines, extrude, sections and stations need "
            "the curves of a DXF drawing."
        )
    if kind == "obj":
        from hydromesh.readers.meshes.obj import read_obj

        return read_obj(data, path)
    if kind == "ply":
        from hydromesh.readers.meshes.ply import read_ply

        return read_ply(data, path)
    return read_stl(data, path) if kind == "stl" else read_brep(data, path, kind)
