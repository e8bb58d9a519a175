from dashboard.cli import main


def test_serve_stays_on_loopback_unless_told_otherwise(monkeypatch):
    calls = []
    monkeypatch.setattr("dashboard.server.start.serve", lambda **options: calls.append(options))
    main(["serve"])
    main(["serve", "--port", "81", "--allow-websocket-origin", "class.example", "--num-procs", "2"])
    assert [call["address"] for call in calls] == ["127.0.0.1"] * 2
    assert (calls[1]["port"], calls[1]["origins"]) == (81, ["class.example"])
    assert calls[1]["num_procs"] == 2


def test_a_bad_origin_is_refused_with_a_message(capsys):
    assert main(["serve", "--allow-websocket-origin", "class.example:eighty"]) == 1
    assert "takes HOST or HOST:PORT" in capsys.readouterr().err
