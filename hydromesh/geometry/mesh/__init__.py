"""Triangle meshes and what is true of any of them:
topology, booleans, primitives and proximity.
"""
