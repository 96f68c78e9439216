"""A hull from its stations: curves are joined into loops,
and the loops panelled from each station to the next.
"""
