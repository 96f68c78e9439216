"""The United States' rules in 46 CFR:
for pontoons, small passenger vessels and deck barges.
"""
