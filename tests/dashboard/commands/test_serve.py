from dashboard.cli import main


def test_serve_stays_on_loopback_unless_told_otherwise(monkeypatch):
    calls = []
    monkeypatch.setattr("dashboard.server.start.warm_up", lambda: None)
    monkeypatch.setattr("panel.serve", lambda apps, **options: calls.append(options))
    main(["serve"])
    main(["serve", "--port", "81", "--allow-websocket-origin", "class.example", "--num-procs", "2"])
    assert [call["address"] for call in calls] == ["127.0.0.1"] * 2
    assert calls[1]["websocket_origin"] == ["localhost:81", "127.0.0.1:81", "class.example"]
    assert calls[1]["num_procs"] == 2
