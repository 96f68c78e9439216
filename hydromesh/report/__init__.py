"""Results as tables, plots, documents and CAD files, in English and Ukrainian.
It lays out what the layers above have computed.
"""
