"""The web server of `frontlab serve`."""

import errno
import gc
import os
import secrets
import socket
import sys
import webbrowser
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import Any

from frontlab.errors import FrontlabError
from frontlab.ui.hosting.visitors import Host, is_loopback

_USUAL_PORTS = range(5006, 5026)
_EVERY_INTERFACE = ("0.0.0.0", "::", "")


def serve(
    host: Host,
    address: str,
    port: int | None,
    password: str | None,
    browser: bool,
    say: Callable[[str], object],
) -> None:
    """Serve until Ctrl-C."""
    Host.current = host
    host.pool.warm()
    server = _bound_server(address, _USUAL_PORTS if port is None else [port], password)
    _warm_up(host)
    name = socket.gethostname() if address in _EVERY_INTERFACE else address
    url = f"http://{f'[{name}]' if ':' in name else name}:{server.port}/"
    say(f"frontlab is at {url}  (Ctrl-C stops it)\nWorkspace: {host.root}")
    if not is_loopback(address) and not password:
        say("Anyone who can reach this address can use it. To restrict that, add --password.")
    if browser:
        Thread(target=_open_browser, args=(url, say), daemon=True).start()
    try:
        server.run_until_shutdown()
    finally:
        host.pool.close()


def _warm_up(host: Host) -> None:
    """Do now what the first visitor would wait for, and the others with them."""
    from frontlab.ui.app import PAGES, create_app

    create_app()
    if host.classroom:
        host.owner().catalogue.entries()
        for module in [*(module for _, module, _ in PAGES.values()), "frontlab.ui.solve.inspector"]:
            import_module(module)
    # Bokeh collects garbage whenever a tab closes; the libraries' objects need no looking at.
    gc.collect()
    gc.freeze()


def _bound_server(address: str, ports: range | list[int], password: str | None) -> Any:
    from panel.io.server import get_server

    from frontlab.ui.app import create_app

    login = {}
    if password:
        login = {
            "basic_auth": password,
            "cookie_secret": secrets.token_hex(32),
            "login_template": str(Path(__file__).with_name("login.html")),
        }
    for port in ports:
        try:
            return get_server(
                {"/": create_app},
                port=port,
                address=address,
                title="frontlab",
                websocket_origin=[f"localhost:{port}", f"127.0.0.1:{port}"],
                start=False,
                show=False,
                verbose=False,
                **login,
            )
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise FrontlabError(
                    f"Cannot serve on {address}, port {port}: {error.strerror}."
                ) from error
    raise FrontlabError(
        f"Port {ports[0]} is in use, perhaps by another frontlab. Choose another with --port."
    )


def _open_browser(url: str, say: Callable[[str], object]) -> None:
    # Without a screen, Python would start a text browser inside this terminal.
    screenless = sys.platform == "linux" and not any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER", "WSL_DISTRO_NAME"))
    )
    if screenless or not webbrowser.open(url):
        say(f"No browser could be opened here. Open {url} yourself.")
