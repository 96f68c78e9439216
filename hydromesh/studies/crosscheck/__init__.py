"""Hand formulas, the solver's values and someone's claimed figures,
side by side.
"""
