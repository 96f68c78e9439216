"""A real server in a process of its own, and a real browser."""

import shutil
import subprocess
import sys
from contextlib import contextmanager
from importlib.util import find_spec

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]

if not (find_spec("nicegui") and find_spec("tomlkit")):
    collect_ignore_glob = ["test_*.py"]


@pytest.fixture(scope="session")
def serving():
    @contextmanager
    def serve(path):
        """Gives the address that `hydromesh serve` prints. It must log no fault."""
        command = [sys.executable, "-m", "hydromesh", "serve", path, "--port", "0", "--no-browser"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        with subprocess.Popen(command, **pipes) as server:
            try:
                yield server.stdout.readline().strip()
            finally:
                server.kill()
                log = server.stderr.read()
                print(log)
        assert "Traceback" not in log

    return serve


@pytest.fixture(scope="module")
def browser():
    if CHROMIUM is None:
        pytest.skip("there is no chromium on PATH")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=30_000)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture
def visit(browser, serving):
    @contextmanager
    def visit(path):
        """The page must raise no error, run no alert, and ask no other address for anything."""
        faults, requests = [], []
        with serving(path) as address, browser.new_page() as page:
            page.set_viewport_size({"width": 1366, "height": 768})
            page.on("console", lambda it: faults.append(it.text) if it.type == "error" else None)
            page.on("pageerror", lambda it: faults.append(it))
            page.on("dialog", lambda it: (faults.append(it.message), it.dismiss()))
            page.on("request", lambda it: requests.append(it.url))
            page.goto(address)
            yield page
        own = address.partition("?")[0]
        assert faults + [it for it in requests if not it.startswith((own, "blob:", "data:"))] == []

    return visit
