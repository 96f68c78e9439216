"""Calculations on a design that pass no judgement:
load cases, heeling sweeps, damage cases and the data for figures.
"""
