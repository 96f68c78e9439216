"""AutoCAD's own format: a DWG becomes a DXF, and the entities that must travel beside it.
The converter, ACadSharp, runs in a child process. `dxf` reads the result.
"""
