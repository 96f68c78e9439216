"""Whether it was built as drawn: the survey's result,
and the entries that bring the design into line with it.
"""
