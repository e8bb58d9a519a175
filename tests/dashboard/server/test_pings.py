import asyncio

from bokeh.server.server import Server
from bokeh.server.views.ws import WSHandler
from bokeh.util.token import generate_jwt_token, generate_session_id
from tornado.websocket import websocket_connect

from dashboard.server import pings
from tests.dashboard.loops import run_apart


def test_only_a_visitor_who_stops_answering_is_dropped(monkeypatch):
    monkeypatch.setattr(WSHandler, "ping", WSHandler.ping, raising=False)  # to be put back
    monkeypatch.setattr(pings, "ANSWER_SECONDS", 1.0)
    pings.drop_silent_visitors()

    async def connections():
        server = Server(
            lambda document: None, address="127.0.0.1", port=0, keep_alive_milliseconds=100
        )
        server.start()
        clients = {}
        for name in (generate_session_id(), generate_session_id()):
            protocols = ["bokeh", generate_jwt_token(name)]
            address = f"ws://127.0.0.1:{server.port}/ws"
            clients[name] = await websocket_connect(
                address, subprotocols=protocols, on_message_callback=lambda _: None
            )
        awake, asleep = clients
        while len(server.get_sessions()) < 2 or not all(
            s.connection_count for s in server.get_sessions()
        ):
            await asyncio.sleep(0.05)
        clients[asleep].protocol._write_frame = lambda *_, **__: asyncio.Future()
        while server.get_session("/", asleep).connection_count:
            await asyncio.sleep(0.05)
        await asyncio.sleep(2 * pings.ANSWER_SECONDS)
        left = server.get_session("/", awake).connection_count
        server.stop(wait=False)
        assert left == 1

    run_apart(asyncio.wait_for(connections(), 60))
