"""The converter's process: python child.py FOLDER.

It reads `drawing.dwg` there, and writes `drawing.dxf`, `acis.dxf` and `manifest.json`. It imports
nothing from hydromesh, so that it starts quickly.
"""

import gc
import json
import os
import sys
from collections import Counter
from typing import Any

# The classes that ACadSharp's DXF writer is trusted with, and their kinds. It drops solids,
# surfaces and proxies without a word, and can fail on annotation, so all else goes in the manifest.
_WRITTEN = {
    f"ACadSharp.Entities.{name}": kind
    for name, kind in {
        "Arc": "ARC",
        "Circle": "CIRCLE",
        "Ellipse": "ELLIPSE",
        "Face3D": "3DFACE",
        "Insert": "INSERT",
        "Line": "LINE",
        "LwPolyline": "LWPOLYLINE",
        "Mesh": "MESH",
        "PolyfaceMesh": "POLYFACE",
        "PolygonMesh": "POLYMESH",
        "Polyline2D": "POLYLINE",
        "Polyline3D": "POLYLINE",
        "Solid": "SOLID",
        "Spline": "SPLINE",
    }.items()
}
_ACIS = ("Solid3D", "CadBody", "Region", "Surface")  # how the names of these classes end


def convert(cad: Any, folder: str, held: list[Any]) -> dict[str, Any]:
    """Write the two DXF files, and return the manifest. Each entity met is put in `held`."""
    path, skipped = os.path.join(folder, "drawing.dwg"), None
    try:
        document = _read(cad, path, skip_faults=False)
    except RuntimeError as error:
        document, skipped = _read(cad, path, skip_faults=True), str(error)

    # Bytes cross the bridge one call each. In an XRECORD, the writer puts them out at once.
    carrier, record = cad.CadDocument(), cad.Objects.XRecord()
    carrier.RootDictionary.Add("ACIS", record)
    blocks = {
        f"{block.Handle:X}": _sort_out(block.Entities, record, held)
        for block in list(document.BlockRecords)
    }

    document.Header.Version = carrier.Header.Version = 33  # AC1032, whose text is UTF-8
    _write(cad, document, os.path.join(folder, "drawing.dxf"), xrecords=False)
    _write(cad, carrier, os.path.join(folder, "acis.dxf"), xrecords=True)
    return {"blocks": blocks, "skipped": skipped}


def _read(cad: Any, path: str, skip_faults: bool) -> Any:
    signature = ["System.String", "ACadSharp.IO.NotificationEventHandler"]
    reader = cad.IO.DwgReader(path, None, signature=signature)
    reader.Configuration.Failsafe = skip_faults
    reader.Configuration.KeepUnknownEntities = True
    reader.Configuration.ReadSummaryInfo = False
    try:
        return reader.Read()
    finally:
        reader.Dispose()


def _sort_out(entities: Any, record: Any, held: list[Any]) -> dict[str, Any]:
    """Count what the writer will write, and take the rest out of the block."""
    written: Counter[str] = Counter()
    carried, mended = [], {}
    held.append(listed := list(entities))
    for entity in listed:
        if kind := _WRITTEN.get(entity.type_name):
            written[kind] += 1
            if kind == "INSERT" and entity.HasAttributes:
                entity.Attributes.Clear()
            elif attributes := _miswritten(entity):
                mended[f"{entity.Handle:X}"] = attributes
            continue
        handle = f"{entity.Handle:X}"
        carried.append([entity.ObjectName, handle, entity.Layer.Name, entity.IsInvisible])
        if entity.type_name.endswith(_ACIS) and (data := entity.AcisData) is not None:
            record.call("CreateEntry", 1, f"ACIS {handle}")
            record.call("CreateEntry", 310, data)
        entities.call("Remove", entity, signature=["ACadSharp.Entities.Entity"])
    return {"written": written, "carried": carried, "mended": mended}


def _miswritten(entity: Any) -> dict[str, float]:
    """The attributes that the writer leaves out or gets wrong, under ezdxf's names."""
    match entity.type_name.rpartition(".")[2]:
        case "PolygonMesh":  # it writes M twice
            return {"n_count": entity.NVertexCount}
        case "Polyline2D":
            return {
                "thickness": entity.Thickness,
                "default_start_width": entity.StartWidth,
                "default_end_width": entity.EndWidth,
            }
        case "Spline" if not len(entity.ControlPoints):
            # A DWG keeps only the fit points. A DXF's flags say how their knots are spaced.
            return {"flags": entity.Flags & 31 | 32 << min(entity.KnotParametrization, 3)}
    return {}


def _write(cad: Any, document: Any, path: str, xrecords: bool) -> None:
    writer = cad.IO.DxfWriter(path, document, False)
    writer.Configuration.WriteXRecords = xrecords
    writer.Write()
    writer.Dispose()


def main(folder: str) -> None:
    # Letting go of an entity is a call across the bridge, so the process ends with them all held.
    held: list[Any] = []
    gc.disable()
    try:
        from acadsharp import native

        cad = native.load().ACadSharp
    except (ImportError, OSError, RuntimeError) as error:
        manifest: dict[str, Any] = {"unavailable": str(error)}
    else:
        try:
            manifest = convert(cad, folder, held)
        except RuntimeError as error:  # any exception inside the converter
            manifest = {"error": str(error)}
    with open(os.path.join(folder, "manifest.json"), "w", encoding="ascii") as file:
        json.dump(manifest, file)
    os._exit(0)


if __name__ == "__main__":
    main(sys.argv[1])
