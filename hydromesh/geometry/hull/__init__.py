"""What floats: named watertight parts and their union,
with its dry hollows, its deck edge and its own axes.
"""
