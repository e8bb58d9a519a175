"""A visitor without a browser: it speaks Bokeh's protocol, and costs next to no CPU."""

import asyncio
import itertools
import json
import re
import time
from collections.abc import Iterator
from typing import Any
from urllib.parse import parse_qsl, urlencode

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClientConnection, websocket_connect

_PATIENCE = 60  # seconds


def _models(node: Any) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict):
        if node.get("type") == "object":
            yield node
        node = list(node.values())
    if isinstance(node, list):
        for item in node:
            yield from _models(item)


class Visitor:
    def __init__(self, socket: WebSocketClientConnection) -> None:
        self._socket = socket
        self._message_ids = itertools.count()
        self._links: asyncio.Queue[dict[str, str]] = asyncio.Queue()
        self._ids: dict[str, str] = {}
        self.texts: list[str] = []  # every piece of HTML that it has been sent since it opened

    @classmethod
    async def open(cls, url: str, **query: object) -> "Visitor":
        client = AsyncHTTPClient(force_instance=True)  # the shared one queues past ten requests
        page = await client.fetch(f"{url}?{urlencode(query)}", request_timeout=_PATIENCE)
        client.close()
        token = re.findall(r'"token":\s*"([^"]+)"', page.body.decode())[0]
        address = url.replace("http", "ws", 1) + "ws"
        request = HTTPRequest(address, request_timeout=_PATIENCE)
        visitor = cls(await websocket_connect(request, subprotocols=["bokeh", token]))
        await visitor._receive()
        visitor._send("PULL-DOC-REQ", {})
        for model in _models(await visitor._receive()):
            attributes = model.get("attributes", {})
            name = {"Slider": "title", "Button": "label"}.get(model["name"].rpartition(".")[2])
            if name:
                visitor._ids[attributes[name].split()[0]] = model["id"]
        visitor._event("document_ready", [])
        visitor._listener = asyncio.create_task(visitor._listen())
        return visitor

    _listener: "asyncio.Task[None]"

    async def slide(self, symbol: str, value: float) -> tuple[float, dict[str, str]]:
        """Seconds until the plots' data arrive, and the link that comes with them."""
        start = time.perf_counter()
        self.move(symbol, value)
        link = await self.reply()
        return time.perf_counter() - start, link

    def move(self, symbol: str, value: float) -> None:
        change = {"kind": "ModelChanged", "model": {"id": self._ids[symbol]}, "attr": "value"}
        self._send("PATCH-DOC", {"events": [change | {"new": value}]})

    async def reply(self) -> dict[str, str]:
        return await asyncio.wait_for(self._links.get(), _PATIENCE)

    def click(self, label: str) -> None:
        self._event("button_click", [["model", {"id": self._ids[label]}]])

    def close(self) -> None:
        self._listener.cancel()
        self._socket.close()

    def _event(self, name: str, entries: list[Any]) -> None:
        data = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._send("PATCH-DOC", {"events": [event]})

    def _send(self, kind: str, content: dict[str, Any]) -> None:
        assert self._socket.protocol
        self._socket.protocol.set_nodelay(True)  # as browsers do
        for part in ({"msgid": str(next(self._message_ids)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    async def _frame(self) -> str | bytes:
        frame = await self._socket.read_message()
        if frame is None:
            raise ConnectionError("the server closed the connection")
        return frame

    async def _receive(self) -> Any:
        header, _, content = [json.loads(await self._frame()) for _ in range(3)]
        for _ in range(2 * header.get("num_buffers", 0)):
            await self._frame()
        return content

    async def _listen(self) -> None:
        while True:
            for event in (await self._receive()).get("events", []):
                if event.get("attr") == "query":
                    self._links.put_nowait(dict(parse_qsl(event["new"])))
                elif event.get("attr") == "text":
                    self.texts.append(event["new"])
