"""The design file becomes a `Design`: a hull with all that it carries.
It computes no stability and knows no rule set.
"""
