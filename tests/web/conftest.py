"""A real server in a process of its own, and a real browser."""

import shutil
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).parents[2]
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

if not (find_spec("nicegui") and find_spec("tomlkit")):
    collect_ignore_glob = ["test_*.py"]
