"""Questions that run many checks or compare answers:
limits, the cross-check, and the data of a report.
"""
