"""Surfaces as drawn become closed solids: welding, orienting and hole filling.
Every repair is noted, and what would need a guess is refused.
"""
