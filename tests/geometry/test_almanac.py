from datetime import UTC, datetime, timedelta
from math import acos, cos, degrees, radians

import ephem
import numpy as np
import pytest
from skyfield.api import load

from celestial_geometry import (
    ALMANAC_END,
    ALMANAC_START,
    BODIES,
    NAVIGATIONAL_STARS,
    STARS,
    NavigationError,
    Position,
    arc_between,
    place,
    places,
    wrap_180,
)
from skyfield_sextant import kernel, target

PROMISED_ARCMIN = 0.03


def arcmin_apart(sky, gha_deg, dec_deg):
    across = wrap_180(sky.gha_deg - gha_deg) * np.cos(np.radians(dec_deg))
    return 60 * np.hypot(across, sky.dec_deg - dec_deg)


@pytest.fixture(scope="module")
def moments():
    """POSIX seconds over the whole almanac, and the Earth then by Skyfield, with UT1 equal to the clock."""
    start_s, end_s = ALMANAC_START.timestamp(), ALMANAC_END.timestamp()
    clock_s = np.array([start_s, *np.random.default_rng(1).uniform(start_s, end_s, 60).round(), end_s])
    builtin, clock_jd = load.timescale(), 2440587.5 + clock_s / 86400
    as_utc = builtin.from_datetimes(
        [datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=s) for s in clock_s]
    )
    tt_jd = np.where(clock_jd < 2441317.5, builtin.ut1_jd(clock_jd).tt, as_utc.tt)
    times = load.timescale(delta_t=0.0).tt_jd(tt_jd)
    times.delta_t = (tt_jd - clock_jd) * 86400
    times.ut1_fraction = clock_jd - times.whole
    return clock_s, times, kernel()["earth"].at(times)


def by_skyfield(body, times, earth):
    ra, dec, distance = earth.observe(target(body)).apparent(deflectors=(10,)).radec("date")
    return 15 * (times.gast - ra.hours), dec.degrees, distance.km


def test_every_body_against_skyfield_from_1900_to_2053(moments):
    clock_s, times, earth = moments
    assert np.abs(wrap_180(places("Aries", clock_s).gha_deg - 15 * times.gast)).max() * 60 < 0.001
    worst = {
        body: arcmin_apart(places(body, clock_s), *by_skyfield(body, times, earth)[:2]).max()
        for body in BODIES
        if body != "Venus"
    }
    assert len(worst) > 280
    assert {body: arcmin for body, arcmin in worst.items() if arcmin > PROMISED_ARCMIN} == {}


def test_venus_is_skyfields_but_for_its_phase(moments):
    clock_s, times, earth = moments
    venus = places("Venus", clock_s)
    phase = earth.observe(target("Venus")).phase_angle(kernel()["sun"]).radians
    shift_arcmin = 0.44 * venus.sd_arcmin * (1 - np.cos(phase))
    apart_arcmin = arcmin_apart(venus, *by_skyfield("Venus", times, earth)[:2])
    assert apart_arcmin == pytest.approx(shift_arcmin, abs=0.002)


@pytest.mark.parametrize(("body", "radius_km"), [("Sun", 696000), ("Moon", 1737.4), ("Mars", 3396)])
def test_semidiameter_and_parallax_against_skyfields_distance(moments, body, radius_km):
    clock_s, times, earth = moments
    distance_km, sky = by_skyfield(body, times, earth)[2], places(body, clock_s)
    assert sky.sd_arcmin == pytest.approx(60 * np.degrees(np.arcsin(radius_km / distance_km)), abs=0.01)
    assert sky.hp_arcmin == pytest.approx(60 * np.degrees(np.arcsin(6378.137 / distance_km)), abs=0.01)


def test_the_named_stars_against_pyephems_own_catalogue():
    """Skyfield is given our table; this shows that each name has the right star."""
    time = datetime(2000, 6, 1, tzinfo=UTC)
    for name in NAVIGATIONAL_STARS:
        star = ephem.star({"Al Na'ir": "Alnair"}.get(name, name))
        star.compute(time.replace(tzinfo=None))
        ours = place(name, time)
        theirs = Position(degrees(star.g_dec), degrees(star.g_ra))
        assert arc_between(Position(ours.dec_deg, -ours.sha_deg), theirs)[0] < 0.05, name
    assert sorted(star.number for star in STARS if star.number) == list(range(1, 58))


@pytest.mark.parametrize(
    ("body", "time", "gha_deg", "dec_deg", "within_arcmin"),
    [
        # USNO's celestial navigation data service.
        ("Sun", "2027-06-21T02:32:42Z", 217.755, 23.436667, 0.1),
        ("Aries", "2026-10-01T01:30:00Z", 32.306285, 0.0, 0.01),
        ("Arcturus", "2026-10-01T01:30:00Z", 178.088219, 19.044991, 0.01),
        ("Polaris", "2026-10-01T01:30:00Z", 345.22909, 89.373455, 0.01),
        ("Mars", "2027-02-19T12:00:00Z", 174.693969, 15.347845, 0.02),
        ("Venus", "2026-11-03T12:00:00Z", 21.095151, -13.670248, 0.02),
        # The Nautical Almanac, whose Sun has up to 0.15′ folded in.
        ("Sun", "2025-01-04T05:00:00Z", 253.765, -22.693333, 0.2),
        ("Moon", "2025-01-04T05:00:00Z", 198.77, -10.41, 0.1),
        ("Jupiter", "2025-01-04T05:00:00Z", 107.533333, 21.756667, 0.1),
        ("Betelgeuse", "1993-10-28T06:00:00Z", 37.881667, 7.406667, 0.1),
        # The US Army Air Corps manual of celestial air navigation, to the minute.
        ("Sun", "1941-01-01T17:47:16Z", 85.88333, -22.98333, 1),
        ("Sun", "1941-01-01T16:19:15Z", 63.9, -23.0, 1),
        ("Venus", "1941-01-01T17:47:16Z", 114.13333, -21.55, 1),
        ("Betelgeuse", "1941-01-01T06:55:40Z", 116.45, 7.4, 1),
    ],
)
def test_printed_places(body, time, gha_deg, dec_deg, within_arcmin):
    found = place(body, datetime.fromisoformat(time))
    assert 60 * abs(found.gha_deg - gha_deg) * cos(radians(dec_deg)) <= within_arcmin
    assert 60 * abs(found.dec_deg - dec_deg) <= within_arcmin


AIR_CORPS_GHA = {
    "Sun": {"00:00": 179.16667, "00:40": 189.15, "04:36:28": 248.25, "17:40": 84.06667, "18:10": 91.56667},
    "Moon": {"17:40": 36.41667, "17:47:16": 38.16667},
    "Venus": {"17:40": 112.31667},
    "Aldebaran": {"17:47:16": 299.66667},
    "Sirius": {"03:23:14": 50.56667},
    "Aries": {"00:00": 100.25, "02:20": 135.35, "05:30": 182.98333, "17:40": 5.98333, "23:34:15": 94.78333},
}


@pytest.mark.parametrize("body", AIR_CORPS_GHA)
def test_the_air_corps_manuals_hour_angles_of_1941(body):
    times = [datetime.fromisoformat(f"1941-01-01T{clock}Z") for clock in AIR_CORPS_GHA[body]]
    assert places(body, times).gha_deg == pytest.approx(list(AIR_CORPS_GHA[body].values()), abs=1 / 60)


def test_venus_is_shifted_toward_the_sun():
    """USNO's disc centre for this time is GHA 21.10217°, declination -13.66942°."""
    time = datetime(2026, 11, 3, 12, tzinfo=UTC)
    sun, venus = (place(body, time).geographical_position for body in ("Sun", "Venus"))
    centre = Position(-13.66942, -21.10217)
    turn_deg = degrees(acos(cos(radians(arc_between(centre, venus)[1] - arc_between(centre, sun)[1]))))
    assert turn_deg < 2


def test_dut1_turns_the_earth_and_nothing_else():
    time = datetime(2026, 12, 21, tzinfo=UTC)
    plain, later = place("Moon", time), place("Moon", time, dut1_s=4.0)
    assert 60 * (later.gha_deg - plain.gha_deg) == pytest.approx(1.00274, abs=1e-4)
    assert (later.dec_deg, later.sha_deg) == (plain.dec_deg, plain.sha_deg)


@pytest.mark.parametrize("days", [0.01, 3, 50000])
def test_a_place_is_the_same_alone_or_among_others(days):
    random = np.random.default_rng(2)
    bodies = [*BODIES[:7], "Aries", *random.choice(BODIES[:12], 300).tolist()]
    times = [ALMANAC_START + timedelta(days=9 + each) for each in random.uniform(0, days, len(bodies))]
    together = places(bodies, times)
    for at in range(0, len(bodies), 5):
        alone = place(bodies[at], times[at])
        assert together[at].gha_deg == pytest.approx(alone.gha_deg, abs=1e-9)
        assert together[at].dec_deg == pytest.approx(alone.dec_deg, abs=1e-9)
    assert len(places([], [])) == 0


@pytest.mark.parametrize(
    ("bodies", "times", "field", "cause"),
    [
        ("Sun", ALMANAC_START - timedelta(seconds=1), "time", "1900-01-01 to 2053"),
        ("Sun", ALMANAC_END + timedelta(seconds=1), "time", "1900-01-01 to 2053"),
        ("Sun", np.array([np.nan]), "time", "outside"),
        ("Sun", ALMANAC_END.replace(tzinfo=None), "time", "zone"),
        (["Sun", "Moon"], [ALMANAC_END] * 3, "time", "cannot be paired"),
        ("Vaga", ALMANAC_END, "body", "Did you mean Vega"),
    ],
)
def test_refusals(bodies, times, field, cause):
    with pytest.raises(NavigationError, match=cause) as refusal:
        places(bodies, times)
    assert refusal.value.field == field
