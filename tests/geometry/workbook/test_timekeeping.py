from datetime import date, datetime, timedelta

import pytest
from pytest import approx

from celestial_geometry import NavigationError
from celestial_geometry import workbook as wb
from geometry.workbook.figures import dm, ut

local = datetime.fromisoformat


def apart_s(one, other):
    return abs((one - other).total_seconds())


def test_equation_of_time_against_ntou():
    assert wb.equation_of_time_from_gha_s(dm(266, 27.5), 6 * 3600) == approx(-850)


@pytest.mark.parametrize(
    ("mean", "lon", "zone_time", "zone"),
    [
        ("2020-10-26T06:58", -dm(117, 19.4), "2020-10-26T06:47", 8),
        ("2020-01-26T23:45", dm(38, 58.5), "2020-01-27T00:09", -3),
    ],
)
def test_mean_to_zone_time_against_ntou(mean, lon, zone_time, zone):
    times = wb.local_times(wb.ut_from_mean_time(local(mean), lon), lon)
    assert times.zone_description_h == zone
    assert apart_s(times.zone_time, local(zone_time)) < 30


@pytest.mark.parametrize(
    ("checks", "error_s", "rate"),
    [
        ([("04-06", 5 * 3600 + 25 * 60 + 5), ("04-16", 5 * 3600 + 25 * 60 + 51)], 25 * 60 + 51, 4.6),
        ([("03-30", 4 * 3600 + 55 * 60 + 12), ("04-09", 4 * 3600 + 54 * 60 + 36)], -5 * 60 - 24, -3.6),
    ],
)
def test_chronometer_against_ntou(checks, error_s, rate):
    pairs = [(true := ut(f"2020-{day}T17:00"), wb.dial_time(reading_s, true)) for day, reading_s in checks]
    fit = wb.fit_chronometer(pairs)
    assert (fit.epoch_error_s, fit.rate_s_per_day) == approx((error_s, rate))
    assert apart_s(fit.true_time(pairs[0][1]), pairs[0][0]) < 1e-3


def test_a_chronometer_needs_a_check_and_doubts_an_unsteady_one():
    with pytest.raises(NavigationError, match="at least one"):
        wb.fit_chronometer([])
    days = [ut(f"2020-01-0{day}T00:00") for day in (1, 2, 3)]
    checks = [(day, day + timedelta(seconds=error)) for day, error in zip(days, (0, 60, 2), strict=True)]
    assert "steady rate" in wb.fit_chronometer(checks).warnings[0]


def test_arc_and_time_against_the_air_corps_manual():
    assert wb.time_to_arc_deg(69298) == approx(dm(288, 44.5))
    assert wb.arc_to_time_s(dm(37, 50.5)) == approx(9082)


@pytest.mark.parametrize(
    ("zone_time", "zone", "greenwich"),
    [("04T17:35", 5, "04T22:35"), ("04T17:35", 8, "05T01:35"), ("04T03:22", -7, "03T20:22")],
)
def test_zone_time_against_the_air_corps_manual(zone_time, zone, greenwich):
    assert wb.ut_from_zone_time(local(f"1941-01-{zone_time}"), zone) == ut(f"1941-01-{greenwich}")


@pytest.mark.parametrize(
    ("greenwich", "lon", "mean"),
    [
        ("01-04T22:48:00", -dm(78, 22), "01-04T17:34:32"),
        ("01-04T02:22:45", -dm(78, 22), "01-03T21:09:17"),
        ("01-04T15:20:15", 170.5, "01-05T02:42:15"),
        ("02-01T21:24:36", -86.7, "02-01T15:37:48"),
    ],
)
def test_mean_time_against_the_air_corps_manual(greenwich, lon, mean):
    assert wb.local_times(ut(f"1941-{greenwich}"), lon).mean_time == local(f"1941-{mean}")


def test_apparent_time_against_the_air_corps_manual():
    times = wb.local_times(ut("1941-01-01T04:36:28"), -dm(93, 25))
    assert apart_s(times.apparent_time, local("1940-12-31T22:19:20")) < 4
    assert times.equation_of_time_s == approx(-208, abs=4)
    assert (
        apart_s(wb.ut_from_apparent_time(local("1941-01-01T12:00"), -dm(93, 25)), ut("1941-01-01T18:17:24"))
        < 4
    )


def test_sidereal_time_against_the_air_corps_manual():
    assert wb.local_times(ut("1941-01-01T23:34:15"), -dm(77, 20)).lha_aries_deg == approx(17.45, abs=1 / 60)
    (found,) = wb.ut_from_sidereal_time(date(1941, 1, 1), 18980 / 240)
    assert apart_s(found, ut("1941-01-01T22:31:36")) < 4
    assert len(wb.ut_from_sidereal_time(date(1941, 1, 1), 24240 / 240)) == 2


def test_the_date_line_changes_the_date_and_not_the_instant():
    before = local("2027-03-01T08:00")
    after = wb.cross_date_line(before, westward=True)
    assert wb.ut_from_zone_time(before, wb.zone_description(-179.9)) == wb.ut_from_zone_time(
        after, wb.zone_description(179.9)
    )
