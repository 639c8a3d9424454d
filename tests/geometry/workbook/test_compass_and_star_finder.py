from datetime import timedelta
from math import cos, radians, sin
from random import Random

import pytest
from pytest import approx

from celestial_geometry import (
    NAVIGATIONAL_STARS,
    NavigationError,
    Position,
    altitude_azimuth,
    arc_destination,
    place,
)
from celestial_geometry import workbook as wb
from geometry.workbook.figures import TENTH, dm, ut


def identified(rounds, seed=57):
    """Whether each star, at 10° to 80°, is named first with the bearing 3° and the DR 12 nm out."""
    random = Random(seed)
    for star in [name for name in NAVIGATIONAL_STARS if name != "Polaris"] * rounds:
        time = ut("2020-01-01T00:00") + timedelta(days=random.uniform(0, 7000))
        sky = place(star, time)
        ship = arc_destination(sky.geographical_position, random.uniform(0, 360), 60 * random.uniform(10, 80))
        ho, zn = altitude_azimuth(ship.latitude, sky.dec_deg, sky.gha_deg + ship.longitude)
        dr = arc_destination(ship, random.uniform(0, 360), 12)
        yield wb.identify_body(time, dr, ho, zn + random.choice((-3, 3)))[0].body == star


def test_the_57_stars_are_named_97_times_in_100():
    results = list(identified(4))
    assert len(results) == 4 * 57
    assert sum(results) >= 0.97 * len(results)


@pytest.mark.parametrize(
    ("lat", "ho", "zn", "lha_aries", "dec", "lha", "star"),
    [
        (-dm(35, 55), dm(45, 50), 79, 324, -dm(18, 14.8), dm(313, 55.9), "Diphda"),
        (dm(45, 10), dm(18, 46.9), 181, dm(247, 27.3), -dm(26, 2.7), dm(1, 3.2), "Antares"),
    ],
)
def test_star_finder_against_chen_kuo_and_chien(lat, ho, zn, lha_aries, dec, lha, star):
    """The paper's own declinations drop the minutes of Ho; these are the right ones."""
    point, time = wb.sky_point(lat, ho, zn, lha_aries), ut("2003-01-01T00:00")
    assert (point.dec_deg, point.lha_deg) == approx((dec, lha), abs=TENTH)
    assert (
        wb.identify_body(time, Position(lat, lha_aries - place("Aries", time).gha_deg), ho, zn)[0].body
        == star
    )


def test_gyro_error_against_chen_kuo_and_chien():
    zn = altitude_azimuth(33.4, dm(20, 13.8), dm(316, 41.2))[1]
    assert wb.check_compass(zn, bearing_deg=96.5).error_deg == approx(1.2, abs=0.05)


def test_polaris_azimuth_against_bowditch():
    zn = wb.true_bearing("Polaris", ut("2016-02-23T04:21:15"), Position(dm(29, 31), -74.5))[1]
    assert zn == approx(359.2, abs=0.1)


@pytest.mark.parametrize(
    ("lat", "dec", "rising", "altitude", "zn"),
    [(51.41, dm(19, 40.4), False, 0, 302.6), (dm(59, 47), -dm(5, 11.3), True, -0.7, 99.1)],
)
def test_amplitudes_against_bowditch(lat, dec, rising, altitude, zn):
    assert wb.amplitude(lat, dec, rising=rising, altitude_deg=altitude).zn_deg == approx(zn, abs=0.1)


@pytest.mark.parametrize(("dec", "never"), [(-23, "never rises"), (23, "never sets")])
def test_no_amplitude_in_polar_night_or_day(dec, never):
    with pytest.raises(NavigationError, match=never):
        wb.amplitude(75, dec, rising=True)


def test_a_shadow_on_the_bow_across_north():
    check = wb.check_compass(178, relative_deg=12, heading_deg=350, variation_deg=-6, shadow=True)
    assert check == wb.CompassCheck(358, 2, -4, 2, 346)


def deviation(heading):
    h = radians(heading)
    return 0.5 + 3 * sin(h) - 2 * cos(h) + sin(2 * h) - 0.25 * cos(2 * h)


def test_swinging_ship_recovers_a_to_e_and_the_course_to_steer():
    fit = wb.fit_deviation([(heading, deviation(heading)) for heading in range(0, 360, 15)])
    assert fit.coefficients_deg == approx((0.5, 3, -2, 1, -0.25))
    steer = fit.compass_heading_deg(100)
    assert steer + deviation(steer) == approx(100, abs=0.001)


@pytest.mark.parametrize(
    ("headings", "cause"), [((0, 90, 180, 270), "five or more"), (range(0, 91, 15), "guess")]
)
def test_no_card_from_too_little_of_the_compass(headings, cause):
    with pytest.raises(NavigationError, match=cause):
        wb.fit_deviation([(heading, deviation(heading)) for heading in headings])
