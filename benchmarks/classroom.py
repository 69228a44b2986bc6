"""A class on one server: 20 visitors each press Run on 5,000 evaluations, at the same moment.

One more runs a costly formula, and another keeps clicking. Twenty browsers would starve a small
machine, so each visitor is a WebSocket client on loopback that sends what the page sends and
acknowledges every frame at once, which is the hardest case for the server.

    python -m benchmarks.classroom [--rounds 3]
"""

import argparse
import asyncio
import json
import re
import secrets
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import psutil
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

from frontlab.ui.hosting import Host
from frontlab.ui.hosting.visitors import COOKIE
from tests.browser.driving import Server
from tests.browser.test_classroom import classroom

VISITORS, BUDGET, PATIENCE = 20, 5000, 300
# Sessions expire after about 30 s, and idle workers after 20 s.
SETTLING_SECONDS = 50
COSTLY = """
[variables]
x = { lower = 0, upper = 1, size = 10 }
[objectives]
a = { minimize = "sum(sin(x[1]*range(200000))^2) + sum(x)" }
b = { minimize = "sum(cos(x[2]*range(200000))^2) - sum(x)" }
"""


def objects(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict) and "attributes" in node:
        yield node
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects(child)


class Tab:
    def __init__(self, server: Server) -> None:
        self.server, self.token = server, secrets.token_hex(16)
        self.workspace = Host(server.workspace).guest(self.token).workspace
        self.awaited: dict[str, asyncio.Event] = {}

    async def open(self, query: str) -> None:
        cookie = {"Cookie": f"{COOKIE}={self.token}"}
        request = HTTPRequest(
            f"{self.server.url}?{query}", headers=cookie, request_timeout=PATIENCE
        )
        page = (await AsyncHTTPClient().fetch(request)).body.decode()
        session = re.findall(r'"token":"([^"]+)"', page)[0]
        address = self.server.url.replace("http", "ws") + "ws"
        self.socket = await websocket_connect(address, subprotocols=["bokeh", session])
        await self.read_up_to('"ACK"')
        self.send("PULL-DOC-REQ", {})
        models = list(objects(json.loads(await self.read_up_to('"roots"'))))
        data = {each["id"]: each["attributes"].get("data") for each in models}
        self.components = {
            key: json.dumps(value["attributes"])
            for key, value in data.items()
            if value and "attributes" in value
        }
        (self.receipt,) = [m["id"] for m in models if m["attributes"].get("name") == "frames drawn"]
        self.listening = asyncio.create_task(self.listen())
        self.event("document_ready")

    async def read_up_to(self, text: str) -> str:
        while (message := await self.socket.read_message()) is not None:
            if isinstance(message, str) and text in message:
                return message
        raise ConnectionError(self.server.log.read_text())

    def send(self, kind: str, content: dict[str, Any]) -> None:
        for part in ({"msgid": secrets.token_hex(4), "msgtype": kind}, {}, content):
            self.socket.write_message(json.dumps(part))

    def event(self, name: str, **values: Any) -> None:
        event = {"type": "event", "name": name, "values": as_map(**values)}
        message = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}
        self.send("PATCH-DOC", {"events": [message]})

    def component(self, containing: str) -> dict[str, str]:
        """The innermost one: a layout's text holds that of its children."""
        found = [key for key, text in self.components.items() if containing in text]
        return {"id": min(found, key=lambda key: len(self.components[key]))}

    async def listen(self) -> None:
        while (message := await self.socket.read_message()) is not None:
            if isinstance(message, bytes):
                continue
            for frame in re.findall(r'"attr":"tags","new":\[(\d+)\]', message):
                change = {"model": {"id": self.receipt}, "attr": "tags", "new": [int(frame)]}
                self.send("PATCH-DOC", {"events": [{"kind": "ModelChanged"} | change]})
            for text in [text for text in self.awaited if text in message]:
                self.awaited.pop(text).set()

    async def until(self, text: str) -> float:
        started, self.awaited[text] = time.monotonic(), asyncio.Event()
        await asyncio.wait_for(self.awaited[text].wait(), PATIENCE)
        return time.monotonic() - started

    def run(self) -> None:
        self.event("dom_event", model=self.component('"label": "Run"'), node="click", data=as_map())

    async def click_view(self, view: str) -> float:
        self.event(
            "data_event", model=self.component("tablist"), data=as_map(action="view", value=view)
        )
        return await self.until("tablist")


def as_map(**entries: Any) -> dict[str, Any]:
    return {"type": "map", "entries": list(entries.items())}


async def lesson(server: Server) -> None:
    costly, clicker, *tabs = everyone = [Tab(server) for _ in range(VISITORS + 2)]
    costly.workspace.save_problem("costly", COSTLY)
    await costly.open(f"problem=costly&max_evals={BUDGET}")
    await clicker.open("")
    for seed, tab in enumerate(tabs):
        await tab.open(f"problem=zdt1@10&max_evals={BUDGET}&seed={seed}")

    for tab in (costly, *tabs):
        tab.run()
    ended = asyncio.gather(*(tab.until(f"{BUDGET:,} evaluations is spent") for tab in tabs))
    clicks: list[float] = []
    while not ended.done():
        await asyncio.sleep(0.3)
        clicks.append(await clicker.click_view("front" if len(clicks) % 2 else "step"))
    print(f"all {VISITORS} runs ended within {max(await ended):.0f} s")
    first, *later = clicks
    print(f"the click just behind all the Runs: {first:.2f} s")
    print(f"{len(later)} later ones: median {median(later):.2f} s, worst {max(later):.2f} s")
    seeds = [[entry.setup.seed for entry in tab.workspace.runs()] for tab in tabs]
    print("each has its own run alone:", seeds == [[seed] for seed in range(VISITORS)])

    stop = costly.component('"label": "Stop"')
    costly.event("dom_event", model=stop, node="click", data=as_map())
    await asyncio.sleep(1)
    print(f"the costly run got to {costly.workspace.runs()[0].progress.evaluations:,} evaluations")
    for tab in everyone:
        tab.socket.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=1, help="more than one shows any leak")
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder, classroom(Path(folder)) as server:
        process = psutil.Process(server.process.pid)
        for _ in range(rounds):
            asyncio.run(lesson(server))
            if rounds > 1:
                time.sleep(SETTLING_SECONDS)
                megabytes, workers = process.memory_info().rss / 2**20, len(process.children())
                print(f"after the tabs closed: {megabytes:.0f} MB, {workers} worker")
        print("tracebacks in the server's log:", server.log.read_text().count("Traceback"))


if __name__ == "__main__":
    main()
