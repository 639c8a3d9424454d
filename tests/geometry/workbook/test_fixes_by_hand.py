from datetime import timedelta
from random import Random

import pytest
from pytest import approx

from celestial_geometry import HandLine, NavigationError, Position, Run, arc_destination, rhumb_destination
from celestial_geometry.workbook import high_altitude_fix, plotted_fix, two_body_fix
from geometry.workbook.figures import book_sight, dm, miles, seen_from, ut

NOON = ut("2020-05-31T15:24")


def derivations(fix):
    return fix.triangles, fix.direction_cosines, fix.equations


def test_each_derivation_against_gery_1997():
    fix = two_body_fix(book_sight(30, 75, 60), book_sight(320, 30, 45))
    for each in derivations(fix):
        figures = [angle for at in each.crossings for angle in (at.latitude, at.longitude)]
        assert figures == approx([45.73917878, -14.72877829, 68.52709349, 80.29117843], abs=1e-6)
    assert fix.position is None


def test_two_bodies_against_hsu_chen_and_chang_2005():
    capella = book_sight(dm(131, 24.8), dm(45, 58.4), dm(15, 19.3))
    alkaid = book_sight(dm(3, 14.2), dm(49, 25.7), dm(77, 34.9))
    fix = two_body_fix(capella, alkaid, Position(41.58, -17.0))
    assert miles(fix.position, Position(dm(41, 39.1), -dm(17, 7.3))) < 0.1


def hard_pairs(random):
    gha, dec, other = random.uniform(0, 360), random.uniform(-89, 89), random.uniform(-89, 89)
    for apart in (0, 180, 1e-9, 1e-5, 1e-2, 1, random.uniform(0, 360)):
        yield (gha, dec), (gha + apart, other)
    yield (gha, 0), (gha + 50, 0)
    yield (gha, dec), (gha + 50, dec)
    yield (gha, 90), (gha + 50, other)
    yield (gha, dec), (gha + 50, -90)


def test_the_derivations_agree_and_find_the_ship_even_on_a_shared_meridian():
    random, tried = Random(5), 0
    for first, second in (pair for _ in range(80) for pair in hard_pairs(random)):
        ship = arc_destination(Position(first[1], -first[0]), random.uniform(0, 360), random.uniform(1, 5400))
        if miles(ship, Position(second[1], -second[0])) < 5400:
            fix = two_body_fix(seen_from(ship, *first), seen_from(ship, *second))
            tried += 1
            assert fix.disagreement_nm < 0.001
            assert all(min(miles(at, ship) for at in each.crossings) < 0.001 for each in derivations(fix))
    assert tried > 400


def test_two_bodies_under_way_are_each_taken_from_where_the_ship_was():
    ship = Position(50, -20)
    earlier = seen_from(rhumb_destination(ship, 70, -60), 340, 10, NOON - timedelta(hours=4))
    fix = two_body_fix(earlier, seen_from(ship, 40, 10, NOON), Position(50.4, -20.5), Run.steady(70, 15))
    assert miles(fix.position, ship) < 0.001


HIGH_SUNS = [
    book_sight(dm(49, 25.6), 21.885, dm(88, 9.2), NOON - timedelta(seconds=525)),
    book_sight(dm(51, 40.1), 21.885, dm(87, 42.8), NOON + timedelta(seconds=13)),
]


def test_whole_circles_against_chen_hsu_and_weng_2014():
    fix = high_altitude_fix(HIGH_SUNS, Position(20.29, -dm(50, 7.4)), Run.steady(127, 18), NOON)
    assert [each.radius_nm for each in fix.circles] == approx([110.8, 137.2])
    for found in (fix.position, fix.exact):
        assert miles(found, Position(dm(20, 8), -dm(50, 5.7))) < 0.2


def test_two_whole_circles_and_no_dr_choose_nothing():
    fix = high_altitude_fix(HIGH_SUNS)
    assert (fix.position, len(fix.crossings[0, 1])) == (None, 2)


# Lin and Shyu's lines; least squares and the mean of the corners, recomputed with cos latitude.
LIN_AND_SHYU = [
    (
        [
            (dm(44, 57.5), dm(30, 48.5), 66.4, -6.8),
            (dm(44, 58.7), dm(30, 52.4), 181, 9.8),
            (45, dm(30, 56.4), 95.1, -8.5),
        ],
        Position(dm(44, 49.1), dm(30, 43.1)),
        Position(dm(44, 49.1), dm(30, 43.1)),
    ),
    (
        [(28, -dm(42, 31.7), 210, -5), (28, -dm(42, 29), 308.7, 6), (dm(27, 59.9), -dm(42, 22.7), 89.3, -6)],
        Position(dm(28, 6.1), -dm(42, 30.8)),
        Position(dm(28, 6.5), -dm(42, 30.5)),
    ),
    (
        [
            (-dm(35, 0.5), -dm(4, 21.1), 38.7, -22.4),
            (-dm(34, 59.1), -dm(4, 13.1), 142.8, -9.6),
            (-dm(34, 58.4), -dm(5, 6.5), 273.3, -15.2),
        ],
        Position(-dm(35, 10.1), -dm(4, 49.4)),
        Position(-dm(35, 10.1), -dm(4, 49.2)),
    ),
    (
        [
            (-dm(35, 2.4), dm(118, 56.2), 93.6, 20.3),
            (-dm(35, 1.4), dm(119, 18), 189.5, 18.1),
            (-35, dm(119, 27.9), 311, -7.6),
        ],
        Position(-dm(35, 19.8), dm(119, 19.5)),
        Position(-dm(35, 19.7), dm(119, 19.6)),
    ),
]


def hand_lines(rows):
    return [HandLine(Position(lat, lon), zn, intercept) for lat, lon, zn, intercept in rows]


@pytest.mark.parametrize(("rows", "least_squares", "mean"), LIN_AND_SHYU)
def test_plotting_sheet_against_lin_and_shyu(rows, least_squares, mean):
    fix = plotted_fix(hand_lines(rows))
    assert len(fix.corners) == 3
    assert miles(fix.least_squares, least_squares) < 0.3
    assert miles(fix.exact, least_squares) < 0.3
    assert miles(fix.mean_of_corners, mean) < 0.3


def test_sights_under_way_plot_across_the_date_line():
    ship = Position(-30, 179.98)
    sights = [
        seen_from(rhumb_destination(ship, 90, -12 * hours), gha, dec, NOON - timedelta(hours=hours))
        for hours, gha, dec in ((1, 130, -20), (0.5, 230, -50), (0, 185, 20))
    ]
    fix = plotted_fix(sights, Position(-30.1, -179.9), Run.steady(90, 12))
    assert max(miles(each.position, ship) for each in fix.corners) < 0.1


def test_a_fine_corner_is_left_out_of_the_mean():
    fix = plotted_fix(hand_lines([(0, 0, 0, 1), (0, 0, 183, 1), (0, 0, 90, 0)]))
    assert [each.used for each in fix.corners] == [False, True, True]
    assert miles(fix.mean_of_corners, Position(0, 0)) < 0.01
    assert "left out" in fix.warnings[0]


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: two_body_fix(book_sight(0, 0, 70), book_sight(50, 0, 70)), "lie apart, by 600.0 nm"),
        (lambda: two_body_fix(book_sight(0, 0, 20), book_sight(10, 0, 70)), "inside the other"),
        (lambda: two_body_fix(book_sight(0, 0, 20), book_sight(0, 0, 20)), "same point"),
        (lambda: two_body_fix(*HIGH_SUNS, run=Run.steady(0, 5)), "give a DR"),
        (lambda: high_altitude_fix([book_sight(0, 0, 89), book_sight(5, 0, 89)]), "do not meet"),
        (lambda: high_altitude_fix([book_sight(0, 0, 59), book_sight(5, 0, 89)]), "too large"),
        (lambda: plotted_fix(hand_lines([(0, 0, 10, 1), (0, 0, 190, 1)])), "parallel"),
        (lambda: plotted_fix(hand_lines([(30, 0, 10, 1), (-30, 0, 100, 1)])), "one sheet"),
        (lambda: plotted_fix(hand_lines([(0, 0, 10, 1)])), "never a fix"),
    ],
)
def test_no_answer_says_why(work, cause):
    with pytest.raises(NavigationError, match=cause):
        work()
