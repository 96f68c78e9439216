"""Figures, drawn with matplotlib:
curves, plans, sections and views of the model.
"""
