"""Shear, bending and torque at cuts through a balanced hull,
in still water, on a given wave or on the worst one.
"""
