"""Wind: a module for each pressure model, the windage,
and the heeling moment that they make together.
"""
