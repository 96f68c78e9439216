"""Questions that run many checks or compare answers:
limits, the cross-check, the data of a report, and the workers that they share.
"""
