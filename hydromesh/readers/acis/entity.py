"""The geometry of a DXF entity that holds ACIS data: all of it, or a refusal."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from ezdxf.entities import Body

from hydromesh.errors import InputError
from hydromesh.geometry.mesh.triangle_mesh import Floats
from hydromesh.readers.acis.errors import DamagedError, FreeFormError, MeshingError
from hydromesh.readers.acis.faceting.lumps import body_triangles, lump_loops
from hydromesh.readers.acis.records import read_records
from hydromesh.readers.acis.topology import read_lumps


def acis_triangles(entity: Body, place: str) -> list[Floats]:
    """Triangles, shape (n, 3, 3), for each lump of a 3DSOLID, BODY, REGION or surface.

    A solid's lumps are watertight, face as drawn and include their voids. Sheets come back open.
    """
    kind = entity.dxftype()
    with _refusing(kind, place):
        lumps = read_lumps(read_records(entity.acis_data))
        sheet = any(face.double_sided for lump in lumps for face in lump.faces)
        return body_triangles(lumps, solid=kind == "3DSOLID" or (kind == "BODY" and not sheet))


def region_loops(entity: Body, place: str) -> list[Floats]:
    """A REGION's outlines and holes, each of shape (n, 3) with its first point repeated."""
    with _refusing(entity.dxftype(), place):
        lumps = read_lumps(read_records(entity.acis_data))
        return [loop for lump in lumps for loop in lump_loops(lump)]


@contextmanager
def _refusing(kind: str, place: str) -> Iterator[None]:
    if kind == "REGION":
        noun, advice = "region", "EXPLODE it into lines and arcs"
    elif kind.endswith("SURFACE"):
        noun = "surface"
        advice = (
            "close any open surface into a solid with SURFSCULPT or THICKEN, "
            "export that with STLOUT (FACETRES 10) and use the STL file"
        )
    else:
        noun, advice = "solid", "export it with STLOUT (FACETRES 10) and use the STL file"
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except FreeFormError:
        raise InputError(
            f"{place}: this {noun} has a spline (free-form) face, which is not read. "
            f"In AutoCAD, {advice}."
        ) from None
    except MeshingError as error:
        raise InputError(
            f"{place}: this {noun} cannot be read reliably: {error}. In AutoCAD, {advice}."
        ) from None
    except (DamagedError, FloatingPointError) as error:
        cause = error if isinstance(error, DamagedError) else "its numbers make no shape"
        raise InputError(
            f"{place}: the ACIS data of this {noun} is missing or damaged: {cause}. "
            "Converters often drop it. Open the original drawing in AutoCAD, run AUDIT and save "
            f"it as DXF from there, or {advice}."
        ) from None
