from datetime import UTC, datetime, timedelta
from math import cos, radians, sqrt

import pytest

from celestial_geometry import (
    Conditions,
    ErrorModel,
    HandLine,
    MarkBearing,
    MarkRange,
    NavigationError,
    Place,
    Position,
    Run,
    Sight,
    Transit,
    arcs_of,
    expected_ellipse,
    find_fix,
)
from skyfield_sextant import DUSK, GEOD, miles_between, sailed, sextant

TEXTBOOK = ErrorModel(bias_sigma_arcmin=0)
DECK = Conditions(eye_m=3)


def given(label, gha_deg, dec_deg, ho_deg, time=None):
    return Sight(label, time, ho_deg=ho_deg, place=Place(gha_deg, dec_deg))


def degrees(text):
    whole, minutes = text[:-1].split()
    return (int(whole) + float(minutes) / 60) * (-1 if text[-1] in "SW" else 1)


def test_hsu_chen_and_chang_2005():
    sights = [
        given("Capella", 131.413333, 45.973333, 15.321667),
        given("Alkaid", 3.236667, 49.428333, 77.581667),
    ]
    fix = find_fix(sights, dr=Position(41.58, -17.008333))
    assert (fix.position.latitude, fix.position.longitude) == pytest.approx(
        (41.651667, -17.121667), abs=0.1 / 60
    )
    assert fix.time is None


def test_chen_hsu_and_weng_2014_high_sun_under_way():
    sights = [
        given("Sun", 49.426667, 21.885, 88.153333, DUSK - timedelta(seconds=525)),
        given("Sun", 51.668333, 21.885, 87.713333, DUSK + timedelta(seconds=13)),
    ]
    fix = find_fix(sights, dr=Position(20.29, -50.123333), run=Run.steady(127, 18), at=DUSK)
    assert (fix.position.latitude, fix.position.longitude) == pytest.approx(
        (20.133333, -50.095), abs=0.2 / 60
    )


@pytest.mark.parametrize(
    ("first", "second", "course_deg", "dr", "expected"),
    [
        (("Polaris", "02:22", 39.11667), ("Sirius", "02:27", 24.25), 135, (37, -75), (38.03333, -75.43333)),
        (("Sirius", "05:25", 25.08333), ("Pollux", "05:30", 47.38333), 200, (38, -117.5), (38.3, -117.63333)),
    ],
)
def test_air_corps_manual_fixes_at_240_knots(first, second, course_deg, dr, expected):
    sights = [
        Sight(body, datetime.fromisoformat(f"1941-01-01T{clock}Z"), hs_deg, Conditions(horizon="bubble"))
        for body, clock, hs_deg in (first, second)
    ]
    fix = find_fix(sights, dr=Position(*dr), run=Run.steady(course_deg, 240))
    assert fix.position.latitude == pytest.approx(expected[0], abs=2 / 60)
    assert fix.position.longitude == pytest.approx(expected[1], abs=6 / 60)


KAPLAN = [
    Sight(body, datetime.fromisoformat(f"1995-04-10T{clock}Z"), hs_deg, Conditions(eye_m=0), limb)
    for clock, body, limb, hs_deg in [
        ("15:19:22.4", "Sun", "lower", 52.2903),
        ("18:45:05.9", "Moon", "upper", 19.1563),
        ("20:01:13.8", "Sun", "lower", 20.2358),
        ("21:01:10.0", "Moon", "upper", 39.4857),
        ("22:30:15.6", "Mars", None, 59.3888),
        ("22:46:27.5", "Kochab", None, 44.0681),
        ("23:02:39.4", "Capella", None, 54.3544),
        ("23:20:28.5", "Rigel", None, 14.3925),
    ]
]


@pytest.mark.parametrize("run", [Run.steady(332, 18.5), Run()], ids=["estimated", "not given"])
@pytest.mark.parametrize("sigma_arcmin", [0.7, 1.5])
def test_kaplan_1995_position_and_motion(run, sigma_arcmin):
    errors = ErrorModel(sigma_arcmin, 0, 0.5 * bool(run))
    at = datetime(1995, 4, 10, 23, tzinfo=UTC)
    fix = find_fix(KAPLAN, dr=Position(47.8493, -51.3907), run=run, at=at, errors=errors)
    found = fix.set_and_drift
    assert (found.position.latitude, found.position.longitude) == pytest.approx(
        (47.5954, -52.1737), abs=0.2 / 60
    )
    assert found.course_made_good_deg == pytest.approx(329.9, abs=0.1)
    assert found.speed_made_good_kn == pytest.approx(20.03, abs=0.05)


def test_kaplan_1995_at_the_defaults_keeps_every_sight():
    at = datetime(1995, 4, 10, 23, tzinfo=UTC)
    fix = find_fix(KAPLAN, run=Run.steady(332, 18.5), at=at, errors=ErrorModel(drift_sigma_kn=0.5))
    assert all(line.used for line in fix.lines)
    assert miles_between(fix.position, 47.5972, -52.164) < 1
    # The true motion, 330° at 20 kn, less the estimate.
    assert fix.set_and_drift.set_deg == pytest.approx(307, abs=5)
    assert fix.set_and_drift.drift_kn == pytest.approx(1.64, abs=0.1)


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (
            "44 57.5N,30 48.5E,66.4,-6.8; 44 58.7N,30 52.4E,181,9.8; 45 0N,30 56.4E,95.1,-8.5",
            "44 49.1N,30 43.1E",
        ),
        ("28 0N,42 31.7W,210,-5; 28 0N,42 29W,308.7,6; 27 59.9N,42 22.7W,89.3,-6", "28 6.1N,42 30.8W"),
        (
            "35 0.5S,4 21.1W,38.7,-22.4; 34 59.1S,4 13.1W,142.8,-9.6; 34 58.4S,5 6.5W,273.3,-15.2",
            "35 10.1S,4 49.4W",
        ),
        (
            "35 2.4S,118 56.2E,93.6,20.3; 35 1.4S,119 18E,189.5,18.1; 35 0S,119 27.9E,311,-7.6",
            "35 19.8S,119 19.5E",
        ),
    ],
)
def test_lin_and_shyus_hand_lines_by_plane_least_squares(lines, expected):
    cells = [line.split(",") for line in lines.split(";")]
    plotted = [
        HandLine(Position(degrees(lat), degrees(lon)), float(zn), float(nm)) for lat, lon, zn, nm in cells
    ]
    fix = find_fix(plotted, errors=TEXTBOOK)
    assert miles_between(fix.position, *map(degrees, expected.split(","))) < 0.3
    assert [line.intercept_nm for line in fix.lines] == pytest.approx([each.intercept_nm for each in plotted])


@pytest.mark.parametrize(
    ("sight", "dr", "latitude", "within_arcmin"),
    [
        # Bowditch, and two questions of the US Coast Guard's deck examination.
        (("2016-03-09T15:08:04Z", 45.9, Conditions(20.7264, 0.2), "lower"), (39.816667, -44.55), 39.81, 0.2),
        (("1981-11-15T16:18:00Z", None, None, None, 49.766667), (22.5, -68.466667), 21.655, 0.3),
        (("1981-09-12T20:42:00Z", None, None, None, 70.553333), (22.865, -133.668333), 23.413333, 0.3),
    ],
)
def test_printed_noon_latitudes(sight, dr, latitude, within_arcmin):
    fix = find_fix([Transit(Sight("Sun", datetime.fromisoformat(sight[0]), *sight[1:]))], dr=Position(*dr))
    assert (fix.kind, fix.position) == ("line", None)
    assert arcs_of(fix, fix.dr)[0].foot.latitude == pytest.approx(latitude, abs=within_arcmin / 60)


def test_a_star_due_south_at_both_transits_and_a_transit_with_no_side():
    for ho_deg, lower in ((80, False), (20, True)):
        fix = find_fix([Transit(given("Star", 0, -60, ho_deg), lower, 180)])
        assert arcs_of(fix, Position(0, 0))[0].foot.latitude == pytest.approx(-50)
    with pytest.raises(NavigationError, match="bearing"):
        find_fix([Transit(given("Star", 0, -60, 80))])


def test_a_bearing_a_range_and_a_hand_line_cross_a_sight():
    ship, mark = (21.5, -38.3), Position(21.55, -38.2)
    bearing_deg, _, metres = GEOD.inv(ship[1], ship[0], mark.longitude, mark.latitude)
    star = Sight("Fomalhaut", DUSK, sextant("Fomalhaut", DUSK, *ship), DECK)
    bearing, distance_off = MarkBearing(mark, bearing_deg), MarkRange(mark, metres / 1852)
    by_hand = HandLine(Position(21.5, -38.4), 90, 6 * cos(radians(21.5)))
    for lines in (
        [bearing, distance_off],
        [star, bearing],
        [star, by_hand],
        [star, bearing, distance_off, by_hand],
    ):
        assert miles_between(find_fix(lines).position, *ship) < 0.02, lines
    assert find_fix([star, distance_off]).kind == "ambiguous"


def test_a_running_fix_by_two_bearings_of_one_mark():
    mark, end = Position(50.0, -5.0), (49.95, -4.95)
    ships = {DUSK - timedelta(hours=1): sailed(*end, 90, -6), DUSK: end}
    bearings = [MarkBearing(mark, GEOD.inv(lon, lat, -5, 50)[0], time) for time, (lat, lon) in ships.items()]
    assert miles_between(find_fix(bearings, run=Run.steady(90, 6)).position, *end) < 0.02


@pytest.mark.parametrize(("cut_deg", "one_line_nm"), [(90, 5), (30, 10)])
def test_air_corps_manual_a_line_5_miles_out_moves_the_fix(cut_deg, one_line_nm):
    ap = Position(40, -70)
    fix = find_fix([HandLine(ap, 0, 5), HandLine(ap, cut_deg, 0)], errors=TEXTBOOK)
    assert miles_between(fix.position, 40, -70) == pytest.approx(one_line_nm, abs=0.1)


def test_the_ellipse_of_two_lines_in_closed_form():
    """Its semi-axes are 2.448 σ / (√2 sin(cut / 2)) and the same with the cosine."""
    ap = Position(40, -70)
    fix = find_fix([HandLine(ap, 20, 0), HandLine(ap, 80, 0)], errors=TEXTBOOK)
    size_nm = 2.4477 * 1.5 / sqrt(2)
    for ellipse in (fix.ellipse95, expected_ellipse([20, 80], TEXTBOOK)):
        found = (ellipse.major_nm, ellipse.minor_nm, ellipse.bearing_deg)
        assert found == pytest.approx((size_nm / 0.5, size_nm / cos(radians(30)), 140), abs=0.001)
    assert expected_ellipse([20, 200]) is None
