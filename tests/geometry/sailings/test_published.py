"""Printed answers. Bowditch is the 2019 American Practical Navigator, chapter 12."""

import pytest
from pytest import approx

from celestial_geometry import NavigationError, Position, rhumb_between, rhumb_destination
from celestial_geometry.sailings import (
    Spacing,
    composite_sailing,
    great_circle,
    great_circle_from,
    mercator_between,
    mercator_destination,
    meridional_parts,
    mid_latitude_between,
    mid_latitude_destination,
    plan_route,
)

TENTH_ARCMIN = 0.1 / 60
CAPE_HENRY = Position(36 + 57.7 / 60, -75 - 42.2 / 60)


def coordinates(position):
    return position.latitude, position.longitude


def test_great_circle_against_bowditch_1208():
    circle = great_circle(Position(-22, 116), Position(-20, 31), sphere=True)
    assert circle.distance_nm == approx(4693.5, abs=0.1)
    assert circle.initial_course_deg == approx(252.99, abs=0.05)


def test_vertex_against_bowditch_1211():
    vertex = great_circle_from(Position(28, -125), 291, 3000, sphere=True).vertex()
    assert vertex.position.latitude == approx(34 + 28.9 / 60, abs=TENTH_ARCMIN)
    # The book works to four figures.
    assert vertex.position.longitude == approx(-164 - 15.9 / 60, abs=0.5 / 60)
    assert vertex.on_route


def test_composite_sailing_against_bowditch_1213():
    composite = composite_sailing(CAPE_HENRY, Position(45 + 39.1 / 60, -1 - 29.8 / 60), 47, sphere=True)
    assert coordinates(composite.join) == approx((47, -30 - 16.0 / 60), abs=0.2 / 60)
    assert coordinates(composite.leave) == approx((47, -18 - 57.5 / 60), abs=1 / 60)


def test_mercator_course_and_distance_against_bowditch_1219():
    distance_nm, course_deg = mercator_between(
        Position(32 + 14.7 / 60, -66 - 28.9 / 60), Position(36 + 58.7 / 60, -75 - 42.2 / 60)
    )
    assert course_deg == approx(301.8, abs=0.05)
    # The book rounds the course before it finds the distance.
    assert distance_nm == approx(538.9, abs=0.8)


def test_mercator_destination_against_bowditch_1219_which_is_not_the_wgs84_rhumb_line():
    start = Position(75 + 31.7 / 60, -79 - 8.7 / 60)
    end = mercator_destination(start, 155, 263.5)
    assert coordinates(end) == approx((71 + 32.9 / 60, -72 - 34.1 / 60), abs=TENTH_ARCMIN)
    assert rhumb_between(end, rhumb_destination(start, 155, 263.5))[0] == approx(1.1, abs=0.1)


def test_mid_latitude_against_bowditch_1218():
    end = mid_latitude_destination(Position(15 + 17 / 60, 151 + 37 / 60), 70, 1253)
    assert coordinates(end) == approx((22 + 25.6 / 60, 172 + 21.2 / 60), abs=TENTH_ARCMIN)


@pytest.mark.parametrize(
    ("start", "end", "course_deg", "metres"),
    [
        ((35.60777, -139.44815), (-11.17491, -69.95921), 111.0987484296, 8935244.56048183),
        ((55.52454, 106.05087), (77.03196, -162.81766), 22.020059881, 4105086.171392441),
    ],
)
def test_route_against_karneys_geographiclib_tests(start, end, course_deg, metres):
    route = plan_route([Position(*start), Position(*end)])
    assert route.initial_course_deg == approx(course_deg, abs=1e-8)
    assert route.distance_nm * 1852 == approx(metres, abs=1e-4)


def test_rhumb_comparison_against_karneys_rhumbsolve_manual():
    route = plan_route([Position(40.6397222222, -73.7788888889), Position(36.4084166667, -51.474)])
    assert route.rhumb_nm * 1852 == approx(2_000_000, abs=3)
    assert route.rhumb_course_deg == approx(103.5828333, abs=1e-4)
    assert route.saving_nm == approx(route.rhumb_nm - route.distance_nm)


@pytest.mark.parametrize(
    ("start", "end", "distance_nm", "course_deg"),
    [
        ((37 + 47.5 / 60, -122 - 27.8 / 60), (-33 - 51.7 / 60, 151 + 12.7 / 60), 6445.2, 240.29),
        ((37, -122.5), (-33, 151.5), 6379.4, 240.66),
    ],
)
def test_great_circle_against_chen_kuo_and_chien(start, end, distance_nm, course_deg):
    route = plan_route([Position(*start), Position(*end)], sphere=True)
    assert route.distance_nm == approx(distance_nm, abs=0.05)
    assert route.initial_course_deg == approx(course_deg, abs=0.005)


def test_waypoints_every_1200_miles_against_chen_kuo_and_chien():
    start = Position(37, -122.5)
    end = great_circle_from(start, 241, 6300, sphere=True).end
    inner = plan_route([start, end], Spacing(every_nm=1200), sphere=True).waypoints[1:-1]
    latitudes = [25 + 39.9 / 60, 12 + 14.9 / 60, -1 - 58.3 / 60, -16 - 4.2 / 60, -29 - 3.9 / 60]
    assert [each.position.latitude for each in inner] == approx(latitudes, abs=TENTH_ARCMIN)
    longitudes = [-141.9, -157.6, -171.8, 173.8, 157.3]
    assert [each.position.longitude for each in inner] == approx(longitudes, abs=0.05)


@pytest.mark.parametrize("latitude", [-70, -10, 0, 33.3, 85])
def test_meridional_parts_against_projs_mercator(latitude):
    from pyproj import Proj

    mercator = Proj(proj="merc", ellps="WGS84")
    assert meridional_parts(latitude) == approx(mercator(0, latitude)[1] / mercator(1 / 60, 0)[0], abs=1e-6)


@pytest.mark.parametrize(
    ("between", "destination"),
    [(mercator_between, mercator_destination), (mid_latitude_between, mid_latitude_destination)],
)
class TestTextbookSailings:
    @pytest.mark.parametrize("course_deg", [0, 47, 90, 135, 180, 200, 270, 315])
    def test_inverse_undoes_direct_across_the_equator_and_180(self, between, destination, course_deg):
        start = Position(2, 179)
        assert between(start, destination(start, course_deg, 500)) == approx((500, course_deg))

    def test_due_east_is_parallel_sailing(self, between, destination):
        assert between(Position(60, 10), Position(60, 12)) == approx((60, 90))

    def test_a_pole_is_refused(self, between, destination):
        with pytest.raises(NavigationError, match="pole"):
            between(Position(90, 0), Position(50, 0))
        with pytest.raises(NavigationError, match="reaches the pole"):
            destination(Position(80, 0), 10, 700)
