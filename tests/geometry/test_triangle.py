from random import Random

import pytest
from pyproj import Geod

from celestial_geometry import (
    NavigationError,
    Position,
    altitude_azimuth,
    altitudes_azimuths,
    arc_between,
    arc_destination,
    circle_crossings,
    declination_hour_angle,
    meridian_angle,
    rhumb_between,
    rhumb_destination,
    wrap_180,
    wrap_360,
)
from skyfield_sextant import miles_between, sailed

SPHERE = Geod(a=10800 / 3.141592653589793, f=0)


def anywhere(random, highest_deg=90):
    return Position(random.uniform(-highest_deg, highest_deg), random.uniform(-180, 180))


@pytest.mark.parametrize(
    ("lat_deg", "dec_deg", "lha_deg", "hc_deg", "zn_deg"),
    [
        (41 + 34.8 / 60, 45 + 58.4 / 60, 114 + 24.3 / 60, 15 + 12.69 / 60, 319.014),
        (35.2, 49 + 23.9 / 60, 311.07, 51 + 54.57 / 60, 52.686),
    ],
)
def test_chen_kuo_and_chien_altitude_and_azimuth(lat_deg, dec_deg, lha_deg, hc_deg, zn_deg):
    found = altitude_azimuth(lat_deg, dec_deg, lha_deg)
    assert found[0] == pytest.approx(hc_deg, abs=0.01 / 60)
    assert found[1] == pytest.approx(zn_deg, abs=0.001)


def test_chen_kuo_and_chien_star_finding_with_the_minutes_that_the_paper_drops():
    diphda = declination_hour_angle(-35 - 55 / 60, 45 + 50 / 60, 79)
    assert diphda == pytest.approx((-18 - 14.8 / 60, 313 + 55.9 / 60), abs=0.1 / 60)
    antares = declination_hour_angle(45 + 10 / 60, 18 + 46.9 / 60, 181)
    assert antares == pytest.approx((-26 - 2.7 / 60, 1 + 3.2 / 60), abs=0.1 / 60)


def test_printed_azimuths_and_table_entries():
    assert altitude_azimuth(33.4, 20.23, 316 + 41.2 / 60)[1] == pytest.approx(97.71, abs=0.01)  # Chen et al.
    assert altitude_azimuth(23.916667, -8.79, 317.623333)[1] == pytest.approx(123.2, abs=0.1)  # Bowditch
    assert altitude_azimuth(25, 7.5, 41)[0] == pytest.approx(47.165, abs=0.1 / 60)  # H.O. 214


def test_the_triangle_and_the_sphere_against_geographiclib():
    random = Random(1)
    for _ in range(300):
        ship, body = anywhere(random), anywhere(random)
        bearing_deg, _, distance_nm = SPHERE.inv(ship.longitude, ship.latitude, body.longitude, body.latitude)
        triangle = (ship.latitude, body.latitude, ship.longitude - body.longitude)
        expected = pytest.approx((90 - distance_nm / 60, bearing_deg % 360), abs=1e-9)
        assert altitude_azimuth(*triangle) == expected
        assert altitudes_azimuths(*triangle) == expected
        assert arc_between(ship, body) == pytest.approx((distance_nm, bearing_deg % 360), abs=1e-8)
        assert arc_between(arc_destination(ship, bearing_deg, distance_nm), body)[0] < 1e-8
        hour_angle_deg = meridian_angle(ship.latitude, body.latitude, 90 - distance_nm / 60)
        assert hour_angle_deg == pytest.approx(abs(wrap_180(triangle[2])), abs=1e-6)


def test_an_altitude_that_a_body_never_has_is_refused():
    with pytest.raises(NavigationError, match="never climbs"):
        meridian_angle(50, -20, 21)


def test_gery_1997_both_crossings():
    crossings = circle_crossings(Position(75, -30), 30, Position(30, -320), 45)
    found = sorted((each.latitude, each.longitude) for each in crossings)
    assert [*found[0], *found[1]] == pytest.approx(
        [45.73917878, -14.72877829, 68.52709349, 80.29117843], abs=1e-6
    )


def test_one_crossing_is_the_ship_and_circles_that_miss_have_none():
    random = Random(2)
    for _ in range(200):
        ship, first, second = anywhere(random), anywhere(random), anywhere(random)
        radii_deg = [arc_between(ship, each)[0] / 60 for each in (first, second)]
        crossings = circle_crossings(first, radii_deg[0], second, radii_deg[1])
        assert min(arc_between(ship, each)[0] for each in crossings) < 1e-4
    assert circle_crossings(Position(0, 0), 10, Position(0, 30), 10) == ()
    assert circle_crossings(Position(0, 0), 10, Position(0, 0), 10) == ()


@pytest.mark.parametrize(
    ("start", "course_deg", "distance_nm", "end", "within_deg"),
    [
        ((40.6397222, -73.7788889), 103.5828333, 2e6 / 1852, (36.4084167, -51.474), 0.1 / 3600),
        ((40.6397222, -73.7788889), 103.5828333, 2e7 / 1852, (-1.7766667, 116.88325), 0.1 / 3600),
        ((45, -50), 330, 180, (47.5972, -52.164), 1e-4),
    ],
)
def test_rhumb_lines_of_karney_and_kaplan(start, course_deg, distance_nm, end, within_deg):
    found = rhumb_destination(Position(*start), course_deg, distance_nm)
    assert (found.latitude, found.longitude) == pytest.approx(end, abs=within_deg)


@pytest.mark.parametrize("course_deg", [0, 37, 90, 90.00001, 180, 269.9])
def test_rhumb_lines_against_short_geodesics_and_back(course_deg):
    random = Random(course_deg)
    for _ in range(5):
        start = anywhere(random, 80)
        end = rhumb_destination(start, course_deg, 300)
        assert miles_between(end, *sailed(start.latitude, start.longitude, course_deg, 300)) < 0.001
        assert rhumb_between(start, end) == pytest.approx((300, course_deg), abs=1e-5)


def test_wrapping_never_reaches_its_upper_end():
    assert [wrap_360(each) for each in (-1e-20, 360.0, -90.0)] == [0, 0, 270]
    assert [wrap_180(each) for each in (180.0, 1e-20, 190.0, 179.99999999999997)] == [
        -180,
        1e-20,
        -170,
        179.99999999999997,
    ]
