"""The published rule sets, each with its schema, its scope and its checks.
`registry` lists them, and nothing outside this folder names one.
"""
