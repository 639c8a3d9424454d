"""Routes: seeded properties, the awkward places, and the refusals."""

import random
from math import asin, degrees, nan

import numpy as np
import pytest
from pyproj import Geod, Proj
from pytest import approx

from celestial_geometry import NavigationError, Position, wrap_180
from celestial_geometry.sailings import Spacing, Waypoint, great_circle, great_circle_from, plan_route

WGS84 = Geod(ellps="WGS84")
MERCATOR = Proj(proj="merc", ellps="WGS84", over=True)
SYDNEY, VALPARAISO = Position(-33.86, 151.21), Position(-33.0, -71.6)
YOKOHAMA, SAN_FRANCISCO = Position(35.0, 140.0), Position(37.8, -122.5)


def random_ends(seed):
    draw = random.Random(seed)
    return [Position(degrees(asin(draw.uniform(-0.95, 0.95))), draw.uniform(-180, 180)) for _ in range(2)]


def geodesic(start, end, count):
    """Longitudes and latitudes of evenly spaced points, the ends among them."""
    ends = start.longitude, start.latitude, end.longitude, end.latitude
    return np.array(WGS84.npts(*ends, count, initial_idx=0, terminus_idx=0)).T


def drawn_stray_nm(leg):
    """How far the straight line that a Mercator plotter draws gets from the geodesic."""
    start, end = leg.start.position, leg.end.position
    first = MERCATOR(0, start.latitude)
    last = MERCATOR(wrap_180(end.longitude - start.longitude), end.latitude)
    longitudes, latitudes = MERCATOR(*np.linspace(first, last, 41)[1:-1].T, inverse=True)
    zeros = np.zeros_like(latitudes)
    bearings, _, metres = WGS84.inv(zeros, zeros + start.latitude, longitudes, latitudes)
    course = WGS84.inv(start.longitude, start.latitude, end.longitude, end.latitude)[0]
    foot = WGS84.fwd(
        zeros, zeros + start.latitude, zeros + course, metres * np.cos(np.radians(bearings - course))
    )
    return WGS84.inv(foot[0], foot[1], longitudes, latitudes)[2].max() / 1852


def flat(waypoints):
    return [value for each in waypoints for value in (each.position.latitude, each.position.longitude)]


@pytest.mark.parametrize("seed", range(12))
def test_legs_sum_to_the_whole_stay_near_it_and_are_the_same_in_reverse(seed):
    start, end = random_ends(seed)
    spacing = Spacing(within_nm=3)
    out, home = plan_route([start, end], spacing), plan_route([end, start], spacing)
    assert (out.waypoints[0].position, out.waypoints[-1].position) == (start, end)
    arcs_nm = [great_circle(leg.start.position, leg.end.position).distance_nm for leg in out.legs]
    assert sum(arcs_nm) == approx(out.distance_nm, abs=1e-6)
    assert out.distance_nm <= out.legs_nm <= min(out.distance_nm * 1.002, out.rhumb_nm + 1e-6)
    assert max(map(drawn_stray_nm, out.legs)) <= 3
    assert home.distance_nm == approx(out.distance_nm, abs=1e-6)
    assert wrap_180(home.initial_course_deg - out.final_course_deg - 180) == approx(0, abs=1e-8)
    assert flat(reversed(home.waypoints)) == approx(flat(out.waypoints), abs=1e-6)


def test_the_default_has_just_enough_waypoints():
    legs = plan_route([YOKOHAMA, SAN_FRANCISCO]).legs
    # All but the two that share out the remainder use most of the mile allowed.
    assert all(0.9 < stray <= 1 for stray in sorted(map(drawn_stray_nm, legs))[2:])
    assert len(plan_route([Position(50, -5), Position(49.5, -4)]).legs) == 1


@pytest.mark.parametrize("seed", range(25))
def test_vertex_and_crossings_against_a_search_along_pyprojs_geodesic(seed):
    start, end = random_ends(seed)
    route = plan_route([start, end], Spacing(every_nm=20000))
    longitudes, latitudes = geodesic(start, end, 2001)
    step_nm, slopes = route.distance_nm / 2000, np.diff(latitudes)
    turns = np.flatnonzero(slopes[:-1] * slopes[1:] < 0) + 1
    assert route.vertex.on_route == bool(len(turns))
    for turn in turns:
        assert route.vertex.distance_nm == approx(turn * step_nm, abs=step_nm)
        assert route.vertex.position.latitude == approx(latitudes[turn], abs=0.005)
    over_180 = np.abs(np.diff(longitudes)) > 180
    for found, crossed in (
        (route.equator_crossings(), latitudes[:-1] * latitudes[1:] < 0),
        (route.meridian_crossings(180), over_180),
        (route.meridian_crossings(0), (longitudes[:-1] * longitudes[1:] < 0) & ~over_180),
    ):
        expected_nm = (np.flatnonzero(crossed) + 0.5) * step_nm
        assert [each.distance_nm for each in found] == approx(expected_nm.tolist(), abs=step_nm / 2)


def test_a_vertex_beyond_either_end_is_where_the_circle_runs_east_and_west():
    low, high = Position(10, -60), Position(40, -30)
    ahead, astern = great_circle(low, high), great_circle(high, low)
    assert ahead.vertex().distance_nm > ahead.distance_nm
    assert astern.vertex().distance_nm == approx(ahead.distance_nm - ahead.vertex().distance_nm)
    assert not ahead.vertex().on_route and not astern.vertex().on_route
    assert great_circle(low, ahead.vertex().position).final_course_deg == approx(90)


def test_whole_meridians_across_180():
    route = plan_route([YOKOHAMA, SAN_FRANCISCO], Spacing(every_lon_deg=20))
    assert [each.position.longitude for each in route.waypoints] == [140, 160, 180, -160, -140, -122.5]
    assert all(50 < leg.course_deg < 125 for leg in route.legs)


def test_along_the_equator():
    route = plan_route([Position(0, 170), Position(0, -160)], sphere=True)
    assert (route.distance_nm, route.initial_course_deg, route.saving_nm) == approx((1800, 90, 0), abs=1e-8)
    assert (route.vertex, len(route.legs), route.equator_crossings()) == (None, 1, [])


def test_along_a_meridian():
    route = plan_route([Position(20, 180), Position(-10, -180)], Spacing(every_lon_deg=5), sphere=True)
    assert (route.distance_nm, route.initial_course_deg, route.final_course_deg) == approx((1800, 180, 180))
    assert [each.distance_nm for each in route.equator_crossings()] == approx([1200])
    assert len(route.legs) == 1 and not route.vertex.on_route


@pytest.mark.parametrize(
    ("sign", "name", "courses"), [(1, "North Pole", [0, 180]), (-1, "South Pole", [180, 0])]
)
def test_over_a_pole(sign, name, courses):
    route = plan_route([Position(80 * sign, 10), Position(70 * sign, -170)], sphere=True)
    assert [each.name for each in route.waypoints] == ["Start", name, "End"]
    assert [leg.course_deg for leg in route.legs] == courses
    assert [leg.distance_nm for leg in route.legs] == approx([600, 1200])
    assert route.vertex.on_route and route.vertex.position.latitude == 90 * sign


def test_close_by_a_pole_the_legs_still_follow_the_circle():
    route = plan_route([Position(80, 10), Position(80, -171)])
    assert max(map(drawn_stray_nm, route.legs)) <= 1
    assert route.legs_nm == approx(route.distance_nm, abs=3)


@pytest.mark.parametrize(
    "ends", [(SYDNEY, VALPARAISO), (VALPARAISO, SYDNEY), (Position(-50, 150), VALPARAISO)]
)
def test_composite_keeps_the_limit_even_if_great_circles_are_steered_between_its_waypoints(ends):
    route = plan_route(ends, limit_lat_deg=-50)
    assert min(each.position.latitude for each in route.waypoints) == -50
    southmost_deg = min(geodesic(leg.start.position, leg.end.position, 21)[1].min() for leg in route.legs)
    assert southmost_deg > -50 - 1 / 60
    assert great_circle(*ends).distance_nm < route.distance_nm < route.rhumb_nm
    assert route.distance_nm == approx(route.composites[0].distance_nm)
    assert great_circle(route.composites[0].leave, ends[1]).initial_course_deg % 180 == approx(90)


def test_a_limit_that_is_not_reached_changes_nothing():
    ends, spacing = [SYDNEY, VALPARAISO], Spacing(every_nm=1000)
    assert plan_route(ends, spacing, limit_lat_deg=-70) == plan_route(ends, spacing)


def test_given_points_keep_their_names_and_short_legs_stay_as_they_are():
    points = [Waypoint(Position(40, -70), "Sound"), Waypoint(Position(40, -64), "WP02"), Position(40, -30)]
    route = plan_route([points[0], *points], keep_under_nm=300)
    names = [each.name for each in route.waypoints]
    assert names[:2] == ["Sound", "WP02"] and len(set(names)) == len(names) > 4
    assert route.legs[0].course_deg == 90


@pytest.mark.parametrize(
    ("attempt", "field", "words"),
    [
        (lambda: plan_route([SYDNEY]), "via", "from 2 to 2,000"),
        (lambda: plan_route([Position(10, 180), Position(10, -180)]), "to", "same place"),
        (lambda: plan_route([Position(90, 0), Position(90, 50)]), "to", "same place"),
        (lambda: plan_route([Position(30, 20), Position(-30, -160)]), "to", "antipodal"),
        (lambda: plan_route([Position(90, 0), Position(-90, 50)]), "to", "antipodal"),
        (
            lambda: plan_route([SYDNEY, Position(-56, -67)], limit_lat_deg=-50),
            "limit_lat",
            "destination, at 56°S",
        ),
        (lambda: plan_route([SYDNEY, VALPARAISO], limit_lat_deg=-33.5), "limit_lat", "The start"),
        (lambda: plan_route([SYDNEY, VALPARAISO], limit_lat_deg=0), "limit_lat", "between the equator"),
        (lambda: plan_route([SYDNEY, VALPARAISO], Spacing(every_nm=1)), "every_nm", "at most 2,000"),
        (lambda: Spacing(every_nm=100, every_lon_deg=5), "every_lon", "not both"),
        (lambda: Spacing(within_nm=nan), "within_nm", "at least"),
        (lambda: great_circle_from(SYDNEY, nan, 1), "course_deg", "number"),
        (lambda: great_circle_from(SYDNEY, 90, -1), "distance_nm", "not negative"),
    ],
)
def test_refusals(attempt, field, words):
    with pytest.raises(NavigationError, match=words) as refusal:
        attempt()
    assert refusal.value.field == field
