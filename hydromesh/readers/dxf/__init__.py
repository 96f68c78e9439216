"""AutoCAD drawings: DXF, text and binary, and a DWG once it is converted.
`drawing.read_dxf` is the way in; the rest choose entities, expand blocks and count what is left.
"""
