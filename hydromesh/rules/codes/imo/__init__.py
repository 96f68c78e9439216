"""The IMO Intact Stability Code, 2008:
the general criteria and the weather criterion.
"""
