from datetime import timedelta

import pytest
from pytest import approx

from celestial_geometry import Conditions, NavigationError, Place, Position, Sight, place, rhumb_destination
from celestial_geometry import workbook as wb
from geometry.workbook import skyfield_lunars as sextant
from geometry.workbook.figures import TENTH, dm, miles, ut

LEVEL = Conditions(horizon="bubble")


def sun_sight(time, ship, shown=None):
    return Sight("Sun", shown or time, sextant.lower_limb_deg("Sun", time, ship), LEVEL, "lower")


@pytest.mark.parametrize(
    ("time", "ho", "dr_lat", "latitude"),
    [
        pytest.param("2016-03-09T15:08:04", 46.025, 39.8, 39.81, id="Bowditch 2019, 1910"),
        pytest.param("1981-11-15T16:18:00", dm(49, 46), 22.5, 21.655, id="USCG 1"),
        pytest.param("1981-09-12T20:42:00", dm(70, 33.2), 22.9, dm(23, 24.8), id="USCG 4"),
    ],
)
def test_noon_against_bowditch_and_the_coast_guard(time, ho, dr_lat, latitude):
    found = wb.transit_latitude(place("Sun", ut(time)).dec_deg, ho, dr_lat_deg=dr_lat)
    assert (found.latitude_deg, found.bears) == (approx(latitude, abs=2 * TENTH), "south")


def test_each_transit_and_both_against_ntou():
    both = wb.both_transits(80, 20, "south", "south")
    assert (both.latitude_deg, both.dec_deg) == (-50, -60)
    assert wb.transit_latitude(-60, 80, bears="south").latitude_deg == -50
    assert wb.transit_latitude(-60, 20, lower=True).latitude_deg == -50


def test_both_transits_of_a_star_that_passes_beyond_the_zenith():
    # At 60°N a star of 50°N is 10° south of the zenith, and later 40° under the pole.
    assert wb.both_transits(80, 20, "south", "north") == wb.BothTransits(60, 50)


def test_transit_time_against_the_air_corps_manual():
    found = wb.transit_time("Sun", ut("1941-01-01T12:00"), -dm(93, 25))
    assert abs(found - ut("1941-01-01T18:17:24")) < timedelta(seconds=4)


@pytest.mark.parametrize(
    ("time", "lon", "ho", "latitude"),
    [
        ("2016-03-22T23:18:56", -dm(43, 22), dm(40, 52.1), dm(40, 48.4)),
        ("2016-04-21T23:18:56", -dm(37, 14), dm(49, 31.6), dm(49, 52)),
    ],
)
def test_polaris_against_bowditch_and_the_nautical_almanac(time, lon, ho, latitude):
    assert wb.polaris_latitude(ut(time), lon, ho).latitude_deg == approx(latitude, abs=2 * TENTH)


@pytest.mark.parametrize(("lha_aries", "correction"), [(25.75, -61), (115.75, 0), (205.75, 61), (295.75, 1)])
def test_polaris_corrections_against_the_air_corps_manual(lha_aries, correction):
    time = ut("1941-03-21T00:00")
    found = wb.polaris_latitude(time, lha_aries - place("Aries", time).gha_deg, 45)
    assert 60 * (found.latitude_deg - 45) == approx(correction, abs=1)


def test_the_triangle_solved_for_latitude_and_longitude_against_chen_kuo_and_chien():
    lha, dec, hc = dm(311, 4.2), dm(49, 23.9), dm(51, 54.57)
    latitude = wb.latitude_at_longitude(dec, lha, hc, 35)
    assert latitude.latitude_deg == approx(35.2, abs=TENTH)
    assert "far from north or south" in latitude.warnings[0]
    assert wb.time_sight(Place(10, dec), hc, 35.2, east=True).lha_deg == approx(lha, abs=TENTH)


def test_sumners_line_lies_across_the_azimuth():
    line = wb.sumner_line(Place(10, dm(49, 23.9)), dm(51, 54.57), 35.2, east=True)
    south, middle, north = (each.position for each in line.points)
    assert line.direction_deg == approx(142.686, abs=0.01)
    slope = (north.longitude - south.longitude) / (north.latitude - south.latitude)
    assert slope == approx(line.points[1].lon_arcmin_per_lat_arcmin, rel=1e-3)
    assert middle.longitude == approx(dm(311, 4.2) - 370, abs=TENTH)


@pytest.mark.parametrize("error_s", [-3000, 0, 47.5])
def test_clock_error_against_skyfield(error_s):
    time, ship = ut("2020-05-04T21:30"), Position(-20, 165)
    found = wb.clock_error(sun_sight(time, ship, time + timedelta(seconds=error_s)), ship)
    assert found.error_s == approx(error_s, abs=0.2)


@pytest.mark.parametrize(
    ("noon", "bears", "course"), [(Position(40, -30), "south", 200), (Position(-35, 179.99), "north", 60)]
)
def test_noon_run_under_way_against_skyfield(noon, bears, course):
    transit = wb.transit_time("Sun", ut("2020-03-25T12:00"), noon.longitude)
    sights = [
        sun_sight(transit + timedelta(minutes=each), rhumb_destination(noon, course, 15 * each / 60))
        for each in (-40, -25, -5, 10, 30, 45)
    ]
    found = wb.noon_position(sights, course_deg=course, speed_kn=15, bears=bears)
    assert miles(found.position, noon) < 0.1
    # Closing the Sun delays its highest altitude.
    assert found.peak_after_transit_s > 60
    assert miles(wb.noon_position(sights, bears=bears).position, noon) > 10


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        (lambda: wb.polaris_latitude(ut("2020-01-01T00:00"), 0, 10, -10), "South of the equator"),
        (lambda: wb.transit_latitude(20, 50), "north or south"),
        (lambda: wb.transit_latitude(60, 20, bears="south"), "beyond the pole"),
        (lambda: wb.transit_latitude(20, 50, lower=True), "never as high"),
        (lambda: wb.both_transits(20, 80, "south", "south"), "higher at its upper"),
        (lambda: wb.latitude_at_longitude(10, 60, 70, 0), "Nowhere on this meridian"),
        (lambda: wb.time_sight(Place(0, -20), 60, 50, east=True), "never climbs"),
        (lambda: wb.time_sight(Place(0, -20), 20, 50, east=True), "on the meridian"),
        (lambda: wb.noon_position([Sight("Sun", ut("2020-01-01T12:00"), ho_deg=40)] * 3), "three or more"),
    ],
)
def test_no_answer_says_why(work, cause):
    with pytest.raises(NavigationError, match=cause):
        work()
