"""`python -m hydromesh`."""

from hydromesh.cli import command

if __name__ == "__main__":
    command()
