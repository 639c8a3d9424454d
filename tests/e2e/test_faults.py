"""The real engine under the real server, killed, frozen and fed rubbish."""

import contextlib
import http.client
import json
import os
import random
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from celestial_geometry import Position, arc_between
from e2e.boat import eventually, running_boat


def stored_ids(boat):
    return {sight["id"] for sight in boat.api("GET", "/sights?limit=1000").json["sights"]}


def save_until_killed(boat, pid, after_s):
    """Save sights as fast as they are taken, kill `pid` in the midst, and give the ids answered with 201."""
    row, saved = boat.ship.sight(boat.ship.stars(1)[0]), []

    def save():
        with contextlib.suppress(OSError, http.client.HTTPException):
            while (
                reply := boat.api("POST", "/sights", row | {"remarks": f"{pid} {len(saved)}"})
            ).status == 201:
                saved.append(reply.json["id"])

    with ThreadPoolExecutor() as pool:
        saving = pool.submit(save)
        try:
            eventually(lambda: saved)
            time.sleep(after_s)
        finally:
            os.kill(pid, signal.SIGKILL)
        saving.result()
    return set(saved)


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def test_after_kill_9_of_the_engine_it_is_said_that_gnss_is_unchecked_and_then_all_comes_back(boat):
    boat.raise_the_alarm()
    os.kill(boat.engine_pid(), signal.SIGKILL)
    eventually(lambda: "GNSS is not being checked" in boat.notification("engine")["message"])
    assert boat.notification("engine")["state"] == "warn"
    refusal = boat.api("GET", "/fix")
    assert refusal.status == 503
    assert "engine stopped" in refusal.json["error"]["message"]
    boat.wait_for()
    assert boat.notification("engine")["state"] == "normal"
    assert boat.notification("gnssDivergence")["state"] == "alarm"
    assert len(boat.plot("lop")) == 3


def test_every_sight_answered_with_201_survives_kill_9_of_the_engine(boat):
    saved = set()
    for after_s in (0, 0.037, 0.11):
        saved |= save_until_killed(boat, boat.engine_pid(), after_s)
        boat.wait_for()
        assert saved <= stored_ids(boat)


def test_sights_plot_and_alarm_survive_kill_9_of_the_server_and_no_engine_is_orphaned(boat):
    boat.raise_the_alarm()
    engine = boat.engine_pid()
    saved = save_until_killed(boat, boat.pid, 0.05)
    try:
        eventually(lambda: not is_running(engine))
    finally:
        boat.stop()
        boat.start()
        boat.wait_for()
    assert saved <= stored_ids(boat)
    assert len(boat.plot("lop")) >= 3
    assert boat.notification("gnssDivergence")["state"] == "alarm"


def test_a_frozen_engine_is_noticed_and_replaced(boat):
    boat.save_round()
    frozen = boat.engine_pid()
    os.kill(frozen, signal.SIGSTOP)
    refusal = boat.api("GET", "/fix")
    assert refusal.status == 503
    assert "stopped answering" in refusal.json["error"]["message"]
    boat.wait_for()
    assert not is_running(frozen)
    assert len(stored_ids(boat)) == 3


@pytest.fixture
def boat_to_spoil():
    """A server keeps each source's last value, and Freeboard chokes on rubbish among them."""
    with running_boat() as server:
        server.reset(eye_m=3)
        yield server


def test_rubbish_beside_instruments_at_50_hz_does_no_harm(boat_to_spoil, new_page):
    boat = boat_to_spoil
    rubbish = [None, "", "north", [], {}, True, -1e308, 1e308, "x" * 5000, "9999-99-99T99:99:99Z", "\ud800"]
    rubbish += [{"latitude": value, "longitude": value} for value in (None, "12", 999, -1e308)]
    paths = ["position", "datetime", "headingTrue", "speedThroughWater", "deadReckoning.position", "log"]
    paths = [f"navigation.{path}" for path in paths] + ["environment.outside.pressure", "environment.current"]
    dice = random.Random(7)
    updates = [
        {
            "$source": f"broken.{dice.randrange(40)}",
            "timestamp": f"20{dice.randrange(10, 40)}-01-01T00:00:00Z",
            "values": [{"path": dice.choice(paths), "value": dice.choice(rubbish)}],
        }
        for _ in range(1500)
    ]
    engine = boat.engine_pid()
    page = new_page(boat)
    page.goto("/signalk")
    boat.feed.rate_hz = 50
    page.evaluate(
        """async (updates) => {
          const stream = new WebSocket(`ws://${location.host}/signalk/v1/stream?subscribe=none`)
          await new Promise((resolve) => (stream.onopen = resolve))
          for (const [index, update] of JSON.parse(updates).entries()) {
            stream.send(JSON.stringify({ context: 'vessels.self', updates: [update] }))
            if (index % 10 === 0) await new Promise((resolve) => setTimeout(resolve, 20))
          }
        }""",
        json.dumps(updates),
    )
    boat.save_round()
    assert "broken" in boat.request("GET", "/signalk/v1/api/sources").json
    assert boat.engine_pid() == engine
    for route in ("/fix", "/dr"):
        assert arc_between(Position(**boat.api("GET", route).json["position"]), boat.ship.position())[0] < 0.1
    assert boat.notification("gnssDivergence")["state"] == "normal"
    assert "Traceback" not in boat.log_file.read_text(errors="replace")
