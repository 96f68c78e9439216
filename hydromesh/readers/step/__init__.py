"""STEP and IGES files,
meshed by OpenCASCADE through the optional package cascadio.
"""
