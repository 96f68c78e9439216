"""Formats that people have and that are not read, each with the way out of its program."""

import re
from pathlib import Path

from hydromesh.errors import InputError

_AS_STEP = "Export the hull from it as STEP."
_AS_MESH = "Open it in Blender or MeshLab, and export the hull as STL or OBJ."
_UNREAD = {
    ".3dm": ("Rhino", "In Rhino, select the hull, and use File > Export Selected to STEP."),
    ".skp": ("SketchUp", "In SketchUp, use File > Export > 3D Model to STL."),
    ".ifc .ifczip": ("IFC", "Export the hull as DXF or STL, or convert it with IfcConvert to OBJ."),
    ".fbm .ftm": ("FREE!ship or DELFTship", "There, use File > Export to STL or IGES."),
    ".msd": ("Maxsurf", "In Maxsurf, use File > Export to IGES."),
    ".rvt .rfa": ("Revit", "In Revit, export a 3D view of the hull as DXF or STL."),
    ".pln": ("Archicad", "In Archicad, save a 3D view of the hull as DXF or STL."),
    ".sldprt .sldasm": ("SolidWorks", _AS_STEP),
    ".ipt .iam": ("Inventor", _AS_STEP),
    ".f3d .f3z": ("Fusion", _AS_STEP),
    ".catpart .catproduct": ("CATIA", _AS_STEP),
    ".fcstd .brep": ("FreeCAD", _AS_STEP),
    ".m3d .a3d": ("KOMPAS-3D", _AS_STEP),
    ".x_t .x_b": ("Parasolid", "Export the hull as STEP from the program that made it."),
    ".sat .sab": ("ACIS", "In AutoCAD, bring it in with ACISIN, and save the drawing as DXF."),
    ".blend": ("Blender", "In Blender, use File > Export to STL."),
    ".scad": ("OpenSCAD", "In OpenSCAD, render it and export it as STL."),
    ".dae": ("COLLADA", _AS_MESH),
    ".fbx": ("FBX", _AS_MESH),
    ".3ds": ("3D Studio", _AS_MESH),
    ".wrl .x3d": ("VRML or X3D", _AS_MESH),
    ".vtk .vtp .vtu": ("VTK", "In ParaView, extract its surface and save that as STL."),
    ".zip .7z .rar .tar .tgz": ("packed", "Unpack it, and give the geometry file within."),
}
_SIGNATURES = {
    ".3dm": rb"3D Geometry File Format",
    ".ifc": rb"(?s)\s*ISO-10303-21.*FILE_SCHEMA\s*\(\s*\(\s*'IFC",
}


def unread_format(path: Path, suffix: str, start: bytes, found: str | None) -> InputError | None:
    """`found` is the readable kind that the file seems to be. IFC starts just as STEP does."""
    marked = next((key for key, mark in _SIGNATURES.items() if re.match(mark, start)), None)
    if marked is None and found is not None and (found, suffix) != ("step", ".ifc"):
        return None
    for suffixes, (name, way_out) in _UNREAD.items():
        if (marked or suffix) in suffixes.split():
            return InputError(f"{path}: {name} files ({marked or suffix}) are not read. {way_out}")
    return None
