"""DWG files for the tests: ezdxf draws them, and ACadSharp saves them."""

import functools

VERSIONS = {"R2000": 23, "R2004": 25, "R2010": 29, "R2013": 31, "R2018": 33}


@functools.cache
def runtime():
    from acadsharp import native

    return native.load()


def save_twins(document, folder, version="R2018", change=None):
    """Save the drawing as hull.dxf and hull.dwg. `change` may edit ACadSharp's copy of it."""
    dxf, dwg = folder / "hull.dxf", folder / "hull.dwg"
    if "ISO-25" not in document.dimstyles:  # the header names it, and the writer looks it up
        document.dimstyles.new("ISO-25")
    document.saveas(dxf)
    drawing = runtime().read(dxf)
    drawing.Header.Version = VERSIONS.get(version, version)
    if change:
        change(drawing)
    runtime().write(drawing, dwg)
    return dxf, dwg
