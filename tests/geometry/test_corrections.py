from dataclasses import asdict
from datetime import UTC, datetime, timedelta
from math import degrees, nan, radians, tan
from random import Random

import erfa
import pytest
from skyfield.earthlib import refraction

from celestial_geometry import (
    Conditions,
    NavigationError,
    Place,
    Position,
    Sight,
    arc_destination,
    place,
    predict_sight,
    reduce_sight,
    reduce_sights,
    sight_warnings,
)
from skyfield_sextant import DUSK, airless, sextant

EQUATOR = Position(0, 0)
DECK = Conditions(eye_m=3)
AIRLESS = Conditions(horizon="bubble", pressure_hpa=0)


def reduced(hs_deg, conditions, limb=None, sd_deg=0.0, hp_deg=0.0):
    given = Place(0, 0, sd_arcmin=60 * sd_deg, hp_arcmin=60 * hp_deg)
    return reduce_sight(Sight("Body", None, hs_deg, conditions, limb, place=given), EQUATOR)


@pytest.mark.parametrize(
    ("limb", "hs_deg", "sd_deg", "hp_deg", "ho_deg"),
    [
        ("lower", 21.3283, 0.2633, 0.0024, 21.4827),
        ("upper", 3.3367, 0.2633, 0.0024, 2.7773),
        ("lower", 33.46, 0.2683, 0.985, 34.457),
        ("centre", 4.5433, 0, 0.0033, 4.2952),
        ("centre", 49.6083, 0, 0, 49.5258),
    ],
)
def test_nautical_almanac_1993(limb, hs_deg, sd_deg, hp_deg, ho_deg):
    conditions = Conditions(eye_m=5.4, temp_c=-3, pressure_hpa=982)
    assert reduced(hs_deg, conditions, limb, sd_deg, hp_deg).ho_deg == pytest.approx(ho_deg, abs=0.05 / 60)


def test_bowditch_deneb():
    assert reduced(50.573333, Conditions(20.7264, 0.2)).ho_deg == pytest.approx(50.43, abs=0.1 / 60)


@pytest.mark.parametrize(
    ("limb", "ha_deg", "ho_deg"), [("lower", 18.038333, 19.203333), ("upper", 66.626667, 66.741667)]
)
def test_bowditch_moon_tables(limb, ha_deg, ho_deg):
    found = reduced(ha_deg, Conditions(horizon="bubble"), limb, 0.2724 * 0.993333, 0.993333)
    assert found.ho_deg == pytest.approx(ho_deg, abs=0.2 / 60)


def test_air_corps_manual_bubble_sights():
    def worked(body, clock, hs_deg, hpa, *ap):
        time, air = (
            datetime.fromisoformat(f"1941-01-01T{clock}Z"),
            Conditions(horizon="bubble", pressure_hpa=hpa),
        )
        return reduce_sight(Sight(body, time, hs_deg, air, "centre"), Position(*ap))

    sun = worked("Sun", "16:19:15", 14.61667, 697, 44, -102)
    assert (sun.lha_deg, sun.ho_deg) == pytest.approx((321.9, 14.56667), abs=1 / 60)
    assert sun.intercept_nm == pytest.approx(6.5, abs=1)
    star = worked("Betelgeuse", "06:55:40", 46.81667, 843, 25, -75.45)
    assert (star.lha_deg, star.ho_deg) == pytest.approx((41, 46.8), abs=1 / 60)
    assert star.zn_deg == pytest.approx(253.4, abs=0.5)


@pytest.mark.parametrize(
    ("clock", "body", "limb", "latitude", "longitude", "altitude_deg", "zn_deg"),
    [
        ("15:19:22.4", "Sun", "lower", 45.7601, -49.7726, 51.9007, 179.5),
        ("18:45:05.9", "Moon", "upper", 46.6932, -50.4876, 19.5297, 96.8),
        ("20:01:13.8", "Sun", "lower", 47.0386, -50.7553, 19.6929, 260.1),
        ("21:01:10.0", "Moon", "upper", 47.3104, -50.9672, 39.6996, 126.2),
        ("22:30:15.6", "Mars", "centre", 47.7144, -51.2843, 59.3585, 154.9),
        ("22:46:27.5", "Kochab", "centre", 47.7879, -51.3422, 44.4809, 22.4),
        ("23:02:39.4", "Capella", "centre", 47.8613, -51.4002, 53.9105, 287.7),
        ("23:20:28.5", "Rigel", "centre", 47.9421, -51.4641, 13.7379, 240.6),
    ],
)
def test_kaplan_1995_table_4(clock, body, limb, latitude, longitude, altitude_deg, zn_deg):
    time = datetime.fromisoformat(f"1995-04-10T{clock}Z")
    found = predict_sight(body, time, Position(latitude, longitude), AIRLESS, limb)
    assert found.hs_deg == pytest.approx(altitude_deg, abs=0.1 / 60)
    assert found.zn_deg == pytest.approx(zn_deg, abs=0.06)


@pytest.mark.parametrize("body", ["Moon", "Sun", "Mars", "Vega"])
def test_skyfields_topocentric_altitudes_leave_no_intercept(body):
    random = Random(body)
    for _ in range(15):
        time, limb = (
            DUSK + timedelta(days=random.uniform(0, 400)),
            random.choice(["lower", "upper", "centre"]),
        )
        centre = place(body, time).geographical_position
        ship = arc_destination(centre, random.uniform(0, 360), 60 * random.uniform(1, 88))
        hs_deg = sextant(body, time, ship.latitude, ship.longitude, limb)
        assert abs(reduce_sight(Sight(body, time, hs_deg, DECK, limb), ship).intercept_nm) < 0.01
        assert predict_sight(body, time, ship, DECK, limb).hs_deg == pytest.approx(hs_deg, abs=0.01 / 60)


@pytest.mark.parametrize(
    ("conditions", "dip_arcmin"),
    [
        (Conditions(eye_m=9), 5.28),
        # The angle down to the shore, and the fall of a sea whose curvature the air eases by a sixth.
        (Conditions(eye_m=3.048, horizon="shore", shore_nm=0.5), 60 * degrees(3.048 / 926) + 0.5 / 2 * 5 / 6),
        (Conditions(eye_m=15.24, horizon="shore", shore_nm=1), 60 * degrees(15.24 / 1852) + 1 / 2 * 5 / 6),
        (Conditions(eye_m=9, horizon="shore", shore_nm=20), 5.28),
        (Conditions(eye_m=9, horizon="bubble"), 0),
        (Conditions(eye_m=9, horizon="artificial"), 0),
    ],
)
def test_dip_of_each_horizon(conditions, dip_arcmin):
    assert reduced(40, conditions).corrections.dip_arcmin == pytest.approx(-dip_arcmin, abs=0.05)


def test_an_artificial_horizon_is_halved_after_the_sextants_corrections():
    conditions = Conditions(None, -3, "artificial", instrument_arcmin=0.6, personal_arcmin=0.4)
    assert reduced(120, conditions).corrections.ha_deg == pytest.approx(60 - 1 / 60)


@pytest.mark.parametrize(("temp_c", "hpa"), [(10, 1010), (30, 990), (-10, 1030)])
def test_refraction_against_erfa_above_15_degrees_and_skyfield_below(temp_c, hpa):
    def ours(ha_deg):
        conditions = Conditions(horizon="bubble", temp_c=temp_c, pressure_hpa=hpa)
        return -reduced(ha_deg, conditions).corrections.refraction_arcmin

    first, third = erfa.refco(hpa, temp_c, 0.5, 0.55)
    for ha_deg in (15, 20, 45, 90):
        slant = tan(radians(90 - ha_deg))
        assert ours(ha_deg) == pytest.approx(60 * degrees(first * slant + third * slant**3), abs=0.1)
    for ha_deg in (2, 5, 10):
        assert ours(ha_deg) == pytest.approx(60 * refraction(ha_deg, temp_c, hpa), abs=0.1)


@pytest.mark.parametrize("horizon", ["sea", "artificial", "bubble", "shore"])
def test_the_items_add_up_to_ho_and_the_reverse_gives_hs_back(horizon):
    random = Random(horizon)
    for _ in range(25):
        conditions = Conditions(
            *(random.uniform(0, 30), random.uniform(-5, 5), horizon, random.uniform(0.5, 9)),
            *(
                random.uniform(-30, 40),
                random.uniform(950, 1050),
                random.uniform(-1, 1),
                random.uniform(-1, 1),
            ),
        )
        body, limb = random.choice(["Sun", "Moon", "Venus", "Sirius"]), random.choice(["lower", "upper"])
        centre = place(body, DUSK).geographical_position
        ship = arc_destination(centre, random.uniform(0, 360), 60 * random.uniform(0.5, 89.5))
        hs_deg = predict_sight(body, DUSK, ship, conditions, limb).hs_deg
        found = reduce_sight(Sight(body, DUSK, hs_deg, conditions, limb), ship)
        assert abs(found.intercept_nm) < 1e-5
        instrument, index, personal, dip, ha_deg, *later = asdict(found.corrections).values()
        read_deg = hs_deg + (instrument + index + personal) / 60
        assert ha_deg == pytest.approx(read_deg / (1 + (horizon == "artificial")) + dip / 60, abs=1e-12)
        assert found.ho_deg == pytest.approx(ha_deg + sum(later) / 60, abs=1e-12)


def test_the_limb_of_a_star_or_planet_is_ignored():
    sights = [Sight(body, DUSK, 40, DECK, limb) for body in ("Jupiter", "Vega") for limb in ("lower", None)]
    ho_deg = reduce_sights(sights, EQUATOR).ho_deg
    assert (ho_deg[0], ho_deg[2]) == (ho_deg[1], ho_deg[3])


def test_a_star_by_day_and_a_low_body_are_kept_with_a_warning():
    noon = datetime(2026, 12, 21, 12, tzinfo=UTC)
    assert airless("Sun", noon, 0, 0)[0] > 60 > 0 > airless("Sun", DUSK, 0, 0)[0]
    sights = [Sight(*each, DECK) for each in [("Vega", noon, 50), ("Vega", DUSK, 3), ("Venus", noon, 40)]]
    by_day, low, venus = sight_warnings(sights, [EQUATOR] * 3)
    assert ("daylight" in by_day[0], "refraction is uncertain" in low[0], venus) == (True, True, [])


@pytest.mark.parametrize(
    ("make", "field"),
    [
        (lambda: Conditions(), "eye_m"),
        (lambda: Conditions(nan), "eye_m"),
        (lambda: Conditions(3, nan), "ic"),
        (lambda: Conditions(3, horizon="shore"), "shore_nm"),
        (lambda: Conditions(3, temp_c=283), "temp_c"),
        (lambda: Conditions(3, pressure_hpa=101000), "pressure_hpa"),
        (lambda: Sight("Sun", DUSK, 40, DECK), "limb"),
        (lambda: Sight("Vega", DUSK, 120, DECK), "hs"),
        (lambda: Sight("Vega", DUSK, nan, DECK), "hs"),
        (lambda: Sight("Vega", DUSK, 40), "eye_m"),
        (lambda: Sight("Vega", DUSK, 40, DECK, ho_deg=40), "ho"),
        (lambda: Sight("Vega", None, ho_deg=40), "time"),
        (lambda: Position(91, 0), "latitude"),
    ],
)
def test_refusals_name_the_field(make, field):
    with pytest.raises(NavigationError) as refusal:
        make()
    assert refusal.value.field == field
