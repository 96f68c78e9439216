"""Equilibrium and levers: hydrostatics, floating position, tanks and downflooding.
It knows no files and no rules.
"""
