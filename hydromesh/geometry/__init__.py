"""Shapes: meshes, outlines, repairs, lofts and the hull that they make.
It knows no files and no water.
"""
