"""The European rules for inland vessels, as read in the German annex that preceded ES-TRIN:
for passenger vessels, and for floating equipment.
"""
