"""Silencing and acknowledging the GNSS alarm, through the server's own notifications."""

import os
import signal

from playwright.sync_api import expect

from e2e.boat import eventually

NOTIFICATIONS = "/signalk/v2/api/notifications"


def alarm_of(boat):
    return boat.notification("gnssDivergence")


def test_one_alarm_stays_answered_through_more_sights_and_a_restart_and_rearms_once_cleared(secure_boat):
    boat = secure_boat
    boat.raise_the_alarm()
    alarm = alarm_of(boat)
    assert sorted(alarm["method"]) == ["sound", "visual"]

    boat.token = boat.tokens["readwrite"]
    assert boat.request("POST", f"{NOTIFICATIONS}/{alarm['id']}/silence").status == 200
    boat.save_sight(boat.ship.stars(1, first_bearing_deg=60)[0])
    assert (alarm_of(boat)["state"], alarm_of(boat)["method"]) == ("alarm", ["visual"])

    assert boat.request("POST", f"{NOTIFICATIONS}/{alarm['id']}/acknowledge").status == 200
    boat.save_round(round="confirming")
    os.kill(boat.engine_pid(), signal.SIGKILL)
    eventually(lambda: boat.notification("engine")["state"] == "warn")
    boat.wait_for()
    assert (alarm_of(boat)["state"], alarm_of(boat)["method"]) == ("alarm", [])
    listed = boat.request("GET", NOTIFICATIONS).json.values()
    assert [each["value"]["id"] for each in listed if each["value"]["state"] == "alarm"] == [alarm["id"]]

    boat.move_gnss(0)
    boat.save_round(round="agreeing")
    eventually(lambda: alarm_of(boat)["state"] == "normal")
    boat.raise_the_alarm(round="again")
    assert "sound" in alarm_of(boat)["method"]


def test_freeboards_own_buttons_silence_and_acknowledge_it(boat, open_freeboard):
    boat.raise_the_alarm()
    page = open_freeboard(boat).page
    expect(page.get_by_text(alarm_of(boat)["message"])).to_be_visible()
    page.get_by_role("button", name="Mute", exact=True).click()
    eventually(lambda: alarm_of(boat)["method"] == ["visual"])
    page.get_by_role("button", name="Acknowledge").click()
    eventually(lambda: alarm_of(boat)["method"] == [])
    assert alarm_of(boat)["state"] == "alarm"


def test_a_warning_that_freeboard_has_hidden_is_shown_when_it_grows_into_the_alarm(boat, open_freeboard):
    freeboard = open_freeboard(boat)
    boat.move_gnss(15)
    first, *others = boat.ship.stars(3, first_bearing_deg=boat.ship.gnss_error_bearing_deg)
    boat.save_sight(first)
    assert alarm_of(boat)["state"] == "warn"
    expect(freeboard.page.get_by_role("button", name="Alarms (1)")).to_be_visible()
    freeboard.page.wait_for_timeout(3000)
    for star in others:
        boat.save_sight(star)
    panel = freeboard.panel()
    expect(panel.get_by_role("alert")).to_contain_text(alarm_of(boat)["message"])
    panel.get_by_role("button", name="Acknowledge").click()
    eventually(lambda: alarm_of(boat)["method"] == [])
