"""Checks and the verdict: damage, the design's own criteria,
and what the published rule sets in `codes` share.
"""
