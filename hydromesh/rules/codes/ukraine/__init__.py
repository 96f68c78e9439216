"""The small-craft rules of the Shipping Register of Ukraine,
as quoted in a paper on floating houses.
"""
