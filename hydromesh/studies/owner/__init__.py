"""What an owner needs to know: the limits of load, people, G and wind,
the reserve of buoyancy, the ballast that levels it, and the freeboard at each corner.
"""
