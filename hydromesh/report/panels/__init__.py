"""The report's figures as SVG. It has some thirty, so they are laid out by rule,
and skip the part of matplotlib's work that they do not need.
"""
