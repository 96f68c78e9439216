"""The keys of the design file, as frozen models.
Quantities are held in base units.
"""
