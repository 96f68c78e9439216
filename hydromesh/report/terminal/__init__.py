"""Results as text:
tables for the terminal, and CSV.
"""
