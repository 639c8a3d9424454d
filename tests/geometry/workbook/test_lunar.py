from datetime import timedelta
from random import Random

import pytest

from celestial_geometry import (
    Conditions,
    NavigationError,
    Position,
    Sight,
    altitude_azimuth,
    arc_destination,
    place,
)
from celestial_geometry.workbook import Lunar, lunar_time
from geometry.workbook import skyfield_lunars as sextant
from geometry.workbook.figures import dm, miles, ut

LEVEL = Conditions(horizon="bubble")
BODIES = ("Sun", "Jupiter", "Mars", "Regulus", "Spica", "Antares", "Aldebaran")


def lunars(count, seed=1):
    """True time, place and body, with both bodies above 12° and 20° to 120° apart."""
    random = Random(seed)
    while count:
        time = ut("2017-01-02T00:00") + timedelta(days=random.uniform(0, 7000))
        body = BODIES[count % len(BODIES)]
        moon, other = place("Moon", time), place(body, time)
        ship = arc_destination(moon.geographical_position, random.uniform(0, 360), 60 * random.uniform(8, 77))
        is_up = altitude_azimuth(ship.latitude, other.dec_deg, other.gha_deg + ship.longitude)[0] > 12
        if is_up and 20 < miles(moon.geographical_position, other.geographical_position) / 60 < 120:
            count -= 1
            yield time, ship, body


def observed(time, ship, body, watch_error_s, *, far_limb=False, altitudes=True):
    watch = time + timedelta(seconds=watch_error_s)
    sights = tuple(
        Sight(each, watch, sextant.lower_limb_deg(each, time, ship), LEVEL, "lower")
        for each in ("Moon", body)
    )
    distance = sextant.lunar_distance_deg(body, time, ship, far_limb)
    return Lunar(body, watch, distance, LEVEL, far_limb, sights if altitudes else None)


@pytest.mark.parametrize(("time", "ship", "body"), list(lunars(7)))
def test_time_within_two_seconds_of_skyfield_with_no_position(time, ship, body):
    lunar = observed(time, ship, body, 1234, far_limb=body in ("Mars", "Spica"))
    found = lunar_time(lunar, moon_side=sextant.moon_side(body, time, ship))
    assert found.error_s == pytest.approx(1234, abs=2)
    assert [miles(each, ship) < 1 for each in found.positions] == [True]


@pytest.mark.parametrize(("time", "ship", "body"), list(lunars(4, seed=2)))
def test_time_within_two_seconds_of_skyfield_at_a_known_position(time, ship, body):
    found = lunar_time(observed(time, ship, body, -5000, altitudes=False), ship)
    assert found.error_s == pytest.approx(-5000, abs=2)
    assert "computed at the DR" in " ".join(found.warnings)


def test_a_body_on_the_horizon_by_the_watch_does_not_pass_for_the_answer():
    time, ship = ut("2028-10-08T10:28:39"), Position(23.59, -98.48)
    for error_s in range(-7800, -4000, 600):
        found = lunar_time(observed(time, ship, "Regulus", error_s, altitudes=False), ship)
        assert found.error_s == pytest.approx(error_s, abs=2)


def test_with_nothing_to_choose_both_places_are_given_and_the_doubt_is_counted():
    time, ship, body = next(lunars(1, seed=3))
    found = lunar_time(observed(time, ship, body, 60), sigma_arcmin=0.001)
    assert len(found.positions) == 2
    assert abs(found.error_s - 60) < found.sigma_s + 2
    assert "Two places" in " ".join(found.warnings)


def sodus(**changes):
    weather = Conditions(2.4, 0.8, temp_c=17, pressure_hpa=1013)
    given = {"body": "Sun", "distance_deg": dm(59, 18.8)} | changes
    return Lunar(watch_time=ut("2025-08-18T11:58:00"), conditions=weather, **given)


SODUS = Position(dm(43, 16.1), -76.98)


def test_against_the_opencpn_plugins_use_case():
    lunar = sodus()
    readings = (("Moon", dm(70, 4)), ("Sun", dm(17, 1)))
    altitudes = tuple(Sight(body, lunar.watch_time, hs, lunar.conditions, "lower") for body, hs in readings)
    found = lunar_time(sodus(altitudes=altitudes), SODUS, sigma_arcmin=0.1)
    assert found.cleared_deg == pytest.approx(60.104126, abs=0.2 / 60)
    assert found.error_s == pytest.approx(91, abs=24)
    # The rule of thumb is 12 s for 0.1′.
    assert 8 < found.sigma_s < 20


@pytest.mark.parametrize(
    ("changes", "dr", "cause"),
    [
        ({}, None, "altitudes of both"),
        ({"body": "Moon"}, SODUS, "another body"),
        ({"distance_deg": 110}, SODUS, "not at that distance"),
        ({}, Position(-43, 103), "below the horizon"),
    ],
)
def test_no_answer_says_why(changes, dr, cause):
    with pytest.raises(NavigationError, match=cause):
        lunar_time(sodus(**changes), dr)
