"""A file becomes shapes or rows, with notes on what was done.
Each kind of file has a folder; `shapes` is the way in for geometry.
"""
