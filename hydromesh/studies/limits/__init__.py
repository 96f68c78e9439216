"""How much margin a design has left: the highest KG, load and wind that pass,
and the ballast that levels it.
"""
