"""The first design file that `init` writes:
a working example, or one guessed from a drawing.
"""
