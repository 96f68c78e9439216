"""Plane figures: regions, sections and silhouettes,
and the closed outlines that loose lines make.
"""
