"""A server on loopback and a Chromium to drive it, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

from frontlab.files import bundled

PATIENCE = 90  # seconds; only a failing test waits this long
# Scripts find a model by `named`. The browser keeps replaced ones a while, so the latest wins.
NAMED = """window.named = (name) =>
    [...window.Bokeh?.documents[0]?.all_models ?? []].findLast((model) => model.name == name)"""


@dataclass
class Server:
    url: str
    workspace: Path
    log: Path
    process: subprocess.Popen


def find_chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def serving(folder, script=None):
    """`panel serve` on a free port, with its workspace and its log in `folder`."""
    folder = Path(folder)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    script = Path(script or bundled("apps") / "explorer.py")
    command = [sys.executable, "-m", "panel", "serve", str(script), "--address", "127.0.0.1"]
    command += ["--port", str(port), "--allow-websocket-origin", f"127.0.0.1:{port}"]
    workspace, log = folder / "workspace", folder / "server.log"
    environment = os.environ | {"FRONTLAB_WORKSPACE": str(workspace), "PYTHONUNBUFFERED": "1"}
    with log.open("w") as output:
        process = subprocess.Popen(command, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE
        while "Starting Bokeh server with process id" not in log.read_text():
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not start:\n{log.read_text()}")
            time.sleep(0.1)
        yield Server(f"http://127.0.0.1:{port}/{script.stem}", workspace, log, process)
    finally:
        process.terminate()
        process.wait()


@contextmanager
def chromium():
    flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=flags)
        yield browser
        browser.close()


@contextmanager
def watched_page(browser, server):
    """A 1366×768 page. Outside requests, script errors and server tracebacks raise at the end."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.url)
    context.set_default_timeout(PATIENCE * 1000)
    faults, already_logged = [], len(server.log.read_text())

    def is_outside(url):
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and parts.netloc != urlsplit(server.url).netloc

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    context.route(is_outside, refuse)
    context.add_init_script(NAMED)
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(f"script error: {error.stack or error}"[:400]))
    try:
        yield page
    finally:
        context.close()
        logged = server.log.read_text()[already_logged:]
        if "Traceback" in logged:
            faults.append(f"server log:\n{logged}")
        assert not faults, "\n".join(faults)


def plotted(page, name, column):
    """A column of the Bokeh source with this name, as the browser holds it."""
    return page.evaluate(
        "([name, column]) => [...named(name).data[column]]",
        [name, column],
    )


def on_screen(page, figure, x, y):
    """Where the point (x, y) of the Bokeh figure with this name is, in the window's pixels."""
    return page.evaluate(
        """([name, x, y]) => {
            const view = Bokeh.index.find_one(named(name))
            const {left, top} = view.canvas_view.el.getBoundingClientRect()
            return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
        }""",
        [figure, x, y],
    )


def gesture(page, figure, *places):
    """Click at one (x, y) of the figure, or drag through several.

    The events are sent in one go: on a busy machine a real mouse lingers, and Bokeh takes that
    for a long press. And it takes any two clicks within 300 ms for a double click.
    """
    page.wait_for_timeout(350)
    page.evaluate(
        """([name, spots]) => {
            const view = Bokeh.index.find_one(named(name))
            const send = (type, [clientX, clientY]) => view.canvas_view.events_el.dispatchEvent(
                new PointerEvent(type, {clientX, clientY, isPrimary: true, pointerType: "mouse",
                                        pointerId: 1, buttons: 1, bubbles: true, composed: true}))
            send("pointerdown", spots[0])
            for (const spot of spots.slice(1)) send("pointermove", spot)
            send("pointerup", spots.at(-1))
        }""",
        [figure, [on_screen(page, figure, *place) for place in places]],
    )
