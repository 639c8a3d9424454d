"""A landfall is tested by sailing it, with Skyfield for the sextant and a DR that is wrong."""

from bisect import bisect
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pytest
from pytest import approx

from celestial_geometry import (
    Conditions,
    NavigationError,
    Position,
    rhumb_between,
    rhumb_destination,
    wrap_180,
)
from celestial_geometry.planning import plan_landfall
from skyfield_sextant import sextant

EYE = Conditions(eye_m=3)
OFFING, BARBADOS = Position(13.5, -57.67), Position(13.17, -59.42)
EVENING = datetime(2027, 1, 14, 21, tzinfo=UTC)
HOUR = timedelta(hours=1)


def landfall(hours=8, **options):
    return plan_landfall(OFFING, BARBADOS, EVENING + hours * HOUR, 7, EYE, **options)


@pytest.mark.parametrize(
    ("side", "off_track_nm", "ahead_nm"), [("left", 0, 0), ("left", 5, -4), ("right", -5, 4)]
)
def test_a_ship_off_her_dr_who_follows_the_table_reaches_the_destination(side, off_track_nm, ahead_nm):
    plan = landfall(side=side)
    start = rhumb_destination(OFFING, plan.course_deg + 90, off_track_nm)
    direct_deg = rhumb_between(OFFING, BARBADOS)[1]
    assert (wrap_180(plan.course_deg - direct_deg) > 0) == (side == "right")

    def ship(time):
        return rhumb_destination(start, plan.course_deg, ahead_nm + 7 * ((time - EVENING) / HOUR - 8))

    def short_by_deg(turn):
        at = ship(turn.time)
        read_deg = sextant(plan.body, turn.time, at.latitude, at.longitude, plan.limb)
        return (turn.hs_deg - read_deg) * (1 if plan.closing_arcmin_per_h > 0 else -1)

    past = bisect(plan.turns, 0, key=lambda turn: -short_by_deg(turn))
    turn, later = plan.turns[past - 1 : past + 1]
    before, after = short_by_deg(turn), short_by_deg(later)
    assert before > 0 >= after
    turning_point = ship(turn.time + (later.time - turn.time) * before / (before - after))
    run_in_nm = rhumb_between(turning_point, BARBADOS)[0]
    assert rhumb_between(rhumb_destination(turning_point, turn.course_deg, run_in_nm), BARBADOS)[0] < 0.3


def test_the_line_runs_through_the_destination_at_one_altitude_by_skyfield():
    plan = landfall(offset_nm=15, limb="upper")
    assert rhumb_between(plan.aim, BARBADOS)[0] == approx(15, abs=0.1)
    assert min(rhumb_between(each, BARBADOS)[0] for each in plan.line) < 1e-6
    for at in (plan.aim, *plan.line[::4]):
        hs_deg = sextant("Sun", plan.turn.time, at.latitude, at.longitude, "upper")
        assert plan.turn.hs_deg == approx(hs_deg, abs=0.1 / 60)
    assert abs(wrap_180(plan.turn.course_deg - plan.turn.zn_deg)) == approx(90, abs=0.5)


@pytest.mark.parametrize("days", [0, 55, 72])
def test_the_nearest_row_and_its_rate_serve_between_rows_even_for_a_high_noon_sun(days):
    turns = landfall(24 * days + 5).turns
    row, later = max(pairwise(turns), key=lambda rows: rows[0].hs_deg)
    half = (later.time - row.time) / 2
    carried_deg = row.hs_deg + row.hs_rate_arcmin_per_min * (half / HOUR)
    assert carried_deg == approx(sextant("Sun", row.time + half, 13.17, -59.42), abs=0.4 / 60)


def test_the_table_stops_short_of_a_sun_that_passes_overhead_and_turns_the_rule_round():
    plan = landfall(24 * 100 + 4.5)
    assert all(abs(wrap_180(row.zn_deg - plan.turn.zn_deg)) < 46 for row in plan.turns)
    assert any("can be used only from" in each for each in plan.warnings)


@pytest.mark.parametrize(
    ("hours", "words"),
    [
        (-10, "met at night"),
        (0, "pass the line unawares"),
        (9.3, "not reach it in time"),
        (10.3, "late, the horizon will be too dark"),
        (4.5, "would turn the wrong way"),
    ],
)
def test_a_poor_plan_says_so(hours, words):
    assert any(words in each for each in landfall(hours).warnings)


@pytest.mark.parametrize(
    ("attempt", "field", "words"),
    [
        (lambda: landfall(-10, body="Sun"), "body", "below the horizon"),
        (lambda: landfall(offset_nm=200), "offset_nm", "less than the"),
        (lambda: landfall(side="port"), "side", "left or right"),
        (lambda: plan_landfall(OFFING, BARBADOS, EVENING, 0, EYE), "speed", "above zero"),
        (lambda: plan_landfall(Position(87, 0), Position(89.9, 0), EVENING, 7, EYE), "to", "Beyond 85°"),
    ],
)
def test_refusals(attempt, field, words):
    with pytest.raises(NavigationError, match=words) as refusal:
        attempt()
    assert refusal.value.field == field
