"""Volume, waterplane and their moments below many planes at once,
from a bounding volume hierarchy, in NumPy or compiled.
"""
