"""Sinkage, trim and tank levels of a loaded hull in many poses at once,
and the stable equilibrium that it comes to.
"""
