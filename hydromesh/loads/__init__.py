"""What acts on the hull from outside:
the wind, and people who crowd to one side.
"""
