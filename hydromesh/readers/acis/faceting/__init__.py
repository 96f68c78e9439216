"""Edges become polylines and faces become triangles that end on them,
finely enough to keep each solid's volume."""
