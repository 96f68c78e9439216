"""Curves of righting lever with free trim, exact at any heel,
with their landmarks and the cross curves.
"""
