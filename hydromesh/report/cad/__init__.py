"""Files for a CAD program: sections and diagrams as DXF,
and the hull as STL.
"""
