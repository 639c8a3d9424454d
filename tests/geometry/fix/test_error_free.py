"""Skyfield's altitudes for a known ship must give that ship back."""

from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from celestial_geometry import (
    NAVIGATIONAL_STARS,
    Conditions,
    ErrorModel,
    Leg,
    Position,
    Run,
    Sight,
    arc_between,
    arc_destination,
    arcs_of,
    find_fix,
    place,
    predict_sights,
    reduce_sight,
    wrap_180,
)
from skyfield_sextant import DUSK, miles_between, sailed, sextant

PROMISED_NM = 0.02
DECK = Conditions(eye_m=3)
PLACES = {
    "north": (41.3, -28.7),
    "south": (-56.1, -67.2),
    "west of 180": (-17.0, 179.999),
    "east of 180": (52.0, -179.999),
    "equator": (0.0, 0.0),
    "high latitude": (84.5, 20.0),
}


def star_bearing(zn_deg, time, ship):
    sky = predict_sights(NAVIGATIONAL_STARS, time, *ship, DECK)
    return NAVIGATIONAL_STARS[(abs(wrap_180(sky.zn_deg - zn_deg)) + 999 * (sky.hs_deg < 12)).argmin()]


def taken(body, time, ship, limb="lower"):
    """`body` is a name, or the bearing of a star."""
    name = body if isinstance(body, str) else star_bearing(body, time, ship)
    return Sight(name, time, sextant(name, time, *ship, limb), DECK, limb)


def beside(body, time, bearing_deg, distance_nm):
    ship = arc_destination(place(body, time).geographical_position, bearing_deg, distance_nm)
    return ship.latitude, ship.longitude


@pytest.mark.parametrize("ship", [*PLACES.values(), (89.95, 100.0), (-90.0, 0.0)], ids=str)
@pytest.mark.parametrize("bearings", [(0, 120, 240), (10, 60, 110), (0, 50, 100, 170, 230, 300)], ids=str)
def test_stars_with_no_dr(ship, bearings):
    fix = find_fix([taken(zn, DUSK + timedelta(minutes=at), ship) for at, zn in enumerate(bearings)])
    assert miles_between(fix.position, *ship) < PROMISED_NM
    assert all(line.used and abs(line.residual_arcmin) < PROMISED_NM for line in fix.lines)
    assert fix.time == DUSK + timedelta(minutes=len(bearings) - 1)


@pytest.mark.parametrize("ship", PLACES.values(), ids=PLACES)
def test_two_bodies_give_both_crossings_until_a_dr_chooses(ship):
    sights = [taken(zn, DUSK, ship) for zn in (30, 120)]
    open_fix = find_fix(sights, gnss=Position(*ship))
    assert (open_fix.kind, open_fix.position, open_fix.ellipse95) == ("ambiguous", None, None)
    near, far = sorted(open_fix.candidates, key=lambda each: miles_between(each, *ship))
    assert miles_between(near, *ship) < PROMISED_NM
    assert all(abs(reduce_sight(each, far).intercept_nm) < 0.001 for each in sights)
    for crossing in (near, far):
        chosen = find_fix(sights, dr=arc_destination(crossing, 77, 200))
        assert arc_between(chosen.position, crossing)[0] < 0.001


@pytest.mark.parametrize("zenith_distance_nm", [20, 60, 170])
def test_near_the_zenith(zenith_distance_nm):
    ship = beside("Sun", DUSK, 160, zenith_distance_nm)
    sights = [taken("Sun", DUSK + timedelta(minutes=minutes), ship) for minutes in (-6, 0, 6)]
    # The Sun's track is almost straight, so the far side of it fits as well.
    fix = find_fix(sights, dr=arc_destination(Position(*ship), 80, 8))
    assert miles_between(fix.position, *ship) < PROMISED_NM
    with_stars = [
        taken(each, DUSK, beside("Vega", DUSK, 20, zenith_distance_nm)) for each in ("Vega", 80, 300)
    ]
    assert (
        miles_between(find_fix(with_stars).position, *beside("Vega", DUSK, 20, zenith_distance_nm))
        < PROMISED_NM
    )


@pytest.mark.parametrize("limb", ["lower", "upper"])
@pytest.mark.parametrize(("bearing_deg", "distance_nm"), [(0, 2400), (180, 4500), (60, 4800), (300, 400)])
def test_the_moon(limb, bearing_deg, distance_nm):
    ship = beside("Moon", DUSK, bearing_deg, distance_nm)
    moon = taken("Moon", DUSK, ship, limb)
    star = taken(reduce_sight(moon, Position(*ship)).zn_deg + 90, DUSK, ship)
    fix = find_fix([moon, star], dr=arc_destination(Position(*ship), 0, 50))
    assert miles_between(fix.position, *ship) < PROMISED_NM


@pytest.mark.parametrize("end", PLACES.values(), ids=PLACES)
@pytest.mark.parametrize("course_deg", [40, 270])
def test_24_knots_over_eight_hours_with_no_dr(end, course_deg):
    sights = [
        taken(zn, DUSK - timedelta(hours=hours), sailed(*end, course_deg, -24 * hours))
        for hours, zn in ((8, 90), (5, 200), (0, 320))
    ]
    run, errors = Run.steady(course_deg, 24), ErrorModel(drift_sigma_kn=0.5)
    assert miles_between(find_fix(sights, run=run, errors=errors).position, *end) < PROMISED_NM
    earlier = find_fix(sights, run=run, errors=errors, at=DUSK - timedelta(hours=3))
    assert miles_between(earlier.position, *sailed(*end, course_deg, -72)) < PROMISED_NM


def test_sun_run_sun_round_two_tacks_in_any_order():
    times = [datetime(2026, 12, 21, hour, tzinfo=UTC) for hour in (9, 12, 15)]
    ships = [(-40.0, 5.0)]
    for course_deg in (45, 315):
        ships.append(sailed(*ships[-1], course_deg, 21))
    sights = [taken("Sun", time, ship) for time, ship in zip(times, ships, strict=True)]
    run = Run([Leg(times[1], 315, 7), Leg(times[0], 45, 7)])
    for order in (sights, sights[::-1]):
        assert miles_between(find_fix(order, run=run).position, *ships[-1]) < PROMISED_NM


def test_anywhere_and_neither_dr_nor_gnss_pulls_the_fix():
    random = Random(3)
    for _ in range(20):
        ship, first_deg = (random.uniform(-88, 88), random.uniform(-180, 180)), random.uniform(0, 360)
        time = DUSK + timedelta(days=random.uniform(0, 3000))
        sights = [taken(first_deg + turn, time, ship) for turn in (0, 70, 160, 260)]
        elsewhere = Position(random.uniform(-90, 90), random.uniform(-180, 180))
        fix = find_fix(sights, dr=elsewhere, gnss=elsewhere)
        assert miles_between(fix.position, *ship) < PROMISED_NM
        assert fix.position == find_fix(sights).position


def test_every_point_of_a_drawn_arc_has_the_observed_altitude():
    ship = beside("Sun", DUSK, 160, 100)
    sights = [taken(each, DUSK, ship) for each in ("Sun", 80, 300)]
    fix = find_fix(sights)
    arcs = arcs_of(fix, fix.position, 500)
    for sight, arc in zip(sights, arcs, strict=True):
        assert max(abs(reduce_sight(sight, point).intercept_nm) for point in arc.points) < 0.001
        assert miles_between(arc.foot, *ship) < PROMISED_NM
    assert arcs[0].centre == place("Sun", DUSK).geographical_position
    assert arc_between(arcs[0].points[0], arcs[0].points[-1])[0] < 0.001
    assert [arc.centre for arc in arcs[1:]] == [None, None]
