"""How big: the first value of a parameter at which a design passes,
for one parameter or along another.
"""
