"""Tables of offsets, as a grid of half-breadths or as rows of points,
read into the curves of stations.
"""
