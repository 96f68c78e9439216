"""Solids swept from the closed outlines of a flat drawing,
with its border and title block kept out.
"""
