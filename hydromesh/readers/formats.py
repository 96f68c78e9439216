"""Choose the reader for a geometry file, by its content where that is plain, else by its name."""

import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from hydromesh import input_limits
from hydromesh.errors import InputError
from hydromesh.readers.meshes.packed import GZIP, gunzip, gzip_start
from hydromesh.readers.meshes.stl import has_binary_length, read_stl
from hydromesh.readers.options import ShapeOptions
from hydromesh.readers.reading import Parsed, Reading
from hydromesh.readers.text import read_bytes
from hydromesh.readers.unread_formats import unread_format

_SUFFIXES = {
    "dxf": (".dxf", ".dwg"),
    "offsets": (".csv", ".xlsx", ".xlsm", ".xls", ".tsv", ".txt"),
    "stl": (".stl", ".stla", ".stlb"),
    "obj": (".obj",),
    "ply": (".ply",),
    "step": (".step", ".stp", ".stpz"),
    "iges": (".iges", ".igs"),
    "gltf": (".glb", ".gltf"),
    "3mf": (".3mf",),
    "off": (".off",),
    "gdf": (".gdf",),
    "ghs": (".gf", ".gft", ".gf1", ".gf2", ".gf3"),
}
_SIGNATURES = {
    "dxf": rb"AC10\d\d\0|AutoCAD Binary DXF|\s*0\s+SECTION\s",
    "stl": rb"(?i:\s*solid\b[^\r\n]*\s+facet\s)",
    "ply": rb"ply\s+(format|comment)\s",
    "step": rb"\s*ISO-10303-21\s*;",
    "iges": rb"[^\r\n]{72}S[ 0]{6}1\s",
    "gltf": rb"glTF\x02\0",
    "off": rb"C?N?OFF\s+\d",
}
_MODULES = {"3mf": "three_mf"}  # in `meshes`, where a kind's name is not its module's


def file_format(path: Path) -> str:
    suffix = _unpacked_name(path).suffix.lower()
    named = next((kind for kind, ends in _SUFFIXES.items() if suffix in ends), None)
    start = b""
    try:
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(1000).removeprefix(b"\xef\xbb\xbf")
    except (OSError, ValueError):
        pass  # the reader says why the file cannot be read
    is_packed = start.startswith(GZIP)
    start = gzip_start(start) if is_packed else start
    found = next((kind for kind, mark in _SIGNATURES.items() if re.match(mark, start)), named)
    if start and (refusal := unread_format(path, suffix, start, found)):
        raise refusal
    if is_packed and found in ("dxf", "offsets"):
        raise InputError(f"{path}: only meshes are read from a .gz. Unpack this file first.")
    if found:
        return found
    if has_binary_length(_model_bytes(path)):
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

        units_given = bool(options.units)
        return read_dxf(path, options.layer, options.handle, want_curves, parsed, units_given)
    if options.layer or options.handle:
        raise InputError(f"{path}: layer and handle apply only to DXF and DWG. Leave them out.")
    if kind == "offsets":
        from hydromesh.readers.offsets.read import read_offsets

        return read_offsets(path, forward=int(abs(options.turn[0]).argmax()))
    data = _model_bytes(path)
    if want_curves:
        raise InputError(
            f"{path}: this file holds a 3D model. Outlines, extrude, sections and stations need "
            "the curves of a DXF drawing."
        )
    # Meshing a STEP file is slow, and several entries or steps may ask for the same one.
    kept, key = {} if parsed is None else parsed, (path, options.move is None)
    if key not in kept:
        kept[key] = _read_model(data, path, kind, options)
    reading = kept[key]
    name = _unpacked_name(path).stem  # hull.stl.gz holds "hull"
    named = (replace(one, name=name) if one.name == path.stem else one for one in reading.surfaces)
    return replace(reading, surfaces=tuple(named))


def _read_model(data: bytes, path: Path, kind: str, options: ShapeOptions) -> Reading:
    if kind == "stl":
        return read_stl(data, path, is_placed=options.move is not None)
    if kind in ("step", "iges"):
        from hydromesh.readers.step.brep import read_brep

        return read_brep(data, path, kind)
    module = import_module(f"hydromesh.readers.meshes.{_MODULES.get(kind, kind)}")
    return getattr(module, f"read_{kind}")(data, path)


def _unpacked_name(path: Path) -> Path:
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def _model_bytes(path: Path) -> bytes:
    data = read_bytes(path, input_limits.GEOMETRY_FILE_BYTES)
    return gunzip(data, path) if data.startswith(GZIP) else data
