"""Files that hold triangles or panels:
a module for each format.
"""
