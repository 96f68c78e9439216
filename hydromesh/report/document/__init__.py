"""The report to sign: one model of chapters and blocks,
rendered as HTML or as PDF.
"""
