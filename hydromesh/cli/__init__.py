"""The command line: arguments in, exit status out."""

from hydromesh.cli.run import command, main

__all__ = ["command", "main"]
