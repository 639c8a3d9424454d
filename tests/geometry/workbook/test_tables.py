from random import Random

import erfa
import numpy as np
import pytest
from pytest import approx

from celestial_geometry import NavigationError, Position, place
from celestial_geometry import workbook as wb
from geometry.workbook.figures import TENTH, dm, ut


def by_erfa(lat, dec, lha):
    azimuth, altitude = np.degrees(erfa.hd2ae(*np.radians([lha, dec, lat])))
    return altitude, azimuth


def problems(count, lowest=0, highest=90):
    random = Random(229)
    while count:
        gha, dec = random.randrange(216000) / 600, random.randrange(-51000, 51000) / 600
        dr = Position(random.uniform(-80, 80), random.uniform(-180, 180))
        if lowest < by_erfa(dr.latitude, dec, gha + dr.longitude)[0] < highest:
            count -= 1
            yield gha, dec, dr


def errors(sheet, gha, dec, ap):
    hc, zn = by_erfa(ap.latitude, dec, gha + ap.longitude)
    assert sheet.check.hc_error_arcmin == approx(60 * (sheet.hc_deg - hc), abs=1e-6)
    return abs(60 * (sheet.hc_deg - hc)), abs((sheet.zn_deg - zn + 180) % 360 - 180)


def test_pub229_interpolation_against_chen_kuo_and_chien():
    assert wb.pub229_interpolation(44.4, 25.9) == (17.3, 1.9)
    assert wb.pub229_interpolation(-44.4, 25.9) == (-17.3, -1.9)


@pytest.mark.parametrize("worksheet", [wb.pub229_worksheet, wb.ho214_worksheet])
@pytest.mark.parametrize(
    ("dr", "gha", "ap"),
    [
        (Position(dm(40, 47), -dm(75, 23)), dm(100, 14), (41, -dm(75, 14))),
        (Position(25.25, -dm(75, 13)), 116.45, (25, -75.45)),
    ],
)
def test_assumed_position_against_the_air_corps_manual(worksheet, dr, gha, ap):
    found = worksheet(gha, 7.4, dr).ap
    assert (found.latitude, found.longitude) == approx(ap)


def test_pub229_against_erfa_in_every_quadrant():
    for gha, dec, dr in problems(600, highest=80):
        sheet = wb.pub229_worksheet(gha, dec, dr)
        hc_arcmin, zn_deg = errors(sheet, gha, dec, sheet.ap)
        assert hc_arcmin < 0.35
        assert zn_deg < 0.2


def test_the_double_second_difference_cuts_the_error_of_a_high_sight():
    sheets = [wb.pub229_worksheet(*each) for each in problems(60, 75, 85)]
    corrected = [each.check.hc_error_arcmin for each in sheets]
    plain = [each.check.hc_error_arcmin - each.second_correction_arcmin for each in sheets]
    assert np.mean(np.abs(corrected)) < 0.1 < 0.25 < np.mean(np.abs(plain))


def test_pub229_from_the_dr_against_bowditch_and_erfa():
    sheet = wb.pub229_from_dr(dm(317, 37.4), -dm(8, 47.4), Position(dm(23, 55), 0))
    assert sheet.zn_deg == approx(123.2, abs=0.1001)
    for gha, dec, dr in problems(300, highest=50):
        hc_arcmin, zn_deg = errors(wb.pub229_from_dr(gha, dec, dr), gha, dec, dr)
        assert hc_arcmin < 2
        assert zn_deg < 0.3


def test_ho214_against_the_air_corps_manual():
    """The manual prints 46°58.1′ for the last step, which its own entry does not give."""
    sheet = wb.ho214_worksheet(116.45, 7.4, Position(25.25, -dm(75, 13)))
    assert (sheet.lha_deg, sheet.dec_deg, sheet.difference_arcmin) == (41, 7.5, -6)
    assert sheet.tabular_hc_deg == approx(47.165, abs=TENTH)
    assert sheet.delta_d == approx(0.49, abs=0.0101)
    assert sheet.hc_deg == approx(dm(47, 7), abs=TENTH)
    assert sheet.zn_deg == approx(253.4, abs=0.5)


def test_ho214_against_erfa_in_every_quadrant():
    for gha, dec, dr in problems(400, highest=70):
        sheet = wb.ho214_worksheet(gha, dec, dr)
        hc_arcmin, zn_deg = errors(sheet, gha, dec, sheet.ap)
        assert hc_arcmin < 0.3
        assert zn_deg < 0.9


def test_agetons_columns_against_the_air_corps_manual():
    a_angles = (dm(76, 17), dm(48, 50), dm(53, 49), dm(52, 20.5), dm(28, 22))
    b_angles = (23, dm(48, 50), 40.8, dm(53, 49), dm(28, 22), dm(72, 20.5))
    assert list(map(wb.ageton_a, a_angles)) == approx([1257, 12332, 9305, 10146, 32320], abs=1)
    assert list(map(wb.ageton_b, b_angles)) == approx([3597, 18161, 12091, 22887, 5555, 51807], abs=1)


def test_agetons_sun_sight_against_the_air_corps_manual():
    sheet = wb.ageton_worksheet(63.9, -23, Position(44, -102))
    assert sheet.k_deg == approx(-dm(28, 20), abs=1 / 60)
    assert 60 * (dm(14, 34) - sheet.hc_deg) == approx(6.5, abs=1)


def test_ageton_against_erfa_is_close_or_warns():
    warned = 0
    for gha, dec, dr in problems(600, lowest=-3):
        sheet = wb.ageton_worksheet(gha, dec, dr)
        hc_arcmin, zn_deg = errors(sheet, gha, dec, dr)
        warned += bool(sheet.warnings)
        assert sheet.warnings or (hc_arcmin <= 0.5 and zn_deg <= 1)
        assert sheet.hc_deg > 80 or abs(abs(sheet.k_deg) - 90) < 8 or hc_arcmin < 3
    assert warned < 200


@pytest.mark.parametrize(
    ("gha", "dec", "lat"), [(0, 20, 50), (0, 50, 20), (180, 70, 60), (40, 0, -30), (320, -15, 0)]
)
def test_ageton_where_a_logarithm_is_infinite(gha, dec, lat):
    dr = Position(lat, 0)
    hc_arcmin, zn_deg = errors(wb.ageton_worksheet(gha, dec, dr), gha, dec, dr)
    assert max(hc_arcmin, zn_deg) < 0.6


@pytest.mark.parametrize(
    ("worksheet", "gha", "dec", "doubt"),
    [
        (wb.pub229_worksheet, 1, 40.5, "Above 86°30′"),
        (wb.ho214_worksheet, 88, 0, "below 5°"),
        (wb.ageton_worksheet, 89, 40, "K is within 2.5°"),
    ],
)
def test_each_table_warns_where_it_is_unreliable(worksheet, gha, dec, doubt):
    assert doubt in worksheet(gha, dec, Position(40, 0)).warnings[0]
    with pytest.raises(NavigationError, match="below the horizon"):
        worksheet(180, 0, Position(40, 0))


EPOCH = ut("1941-01-01T05:30")


@pytest.mark.parametrize(("band", "lha_aries"), [((30, 40), 65), ((-60, -50), 359), ((70, 80), 200)])
def test_star_curves_against_erfa(band, lha_aries):
    sheet = wb.star_curves(EPOCH, band, lha_aries, every_arcmin=60)
    assert len(sheet.stars) == 3
    for family in sheet.stars:
        star = place(family.star, EPOCH)
        for contour in family.contours:
            lat, aries = np.array(contour.points).T
            altitudes = by_erfa(lat, np.full_like(lat, star.dec_deg), aries + star.sha_deg)[0]
            assert np.abs(altitudes - contour.ho_deg).max() < 1e-9
            assert np.abs(aries - lha_aries).min() < 5.5


def test_reading_the_curves_against_the_air_corps_manual():
    """Its Sirius, advanced to 05:30, and Pollux; a bubble's Hs less 2′ and 1′ of refraction."""
    sheet = wb.star_curves(EPOCH, (33, 43), 65, ["Sirius", "Pollux", "Polaris"])
    lat, lha_aries = sheet.read(("Sirius", dm(25, 50)), ("Pollux", dm(47, 22)))
    assert lat == approx(38.3, abs=2 / 60)
    assert lha_aries - dm(182, 59) == approx(-dm(117, 38), abs=0.1)


@pytest.mark.parametrize(
    ("stars", "cause"),
    [
        (["Sirius", "Pollux", "Acrux"], "Acrux is below the horizon"),
        (["Sirius", "Pollux", "Mars"], "three different stars"),
    ],
)
def test_curves_that_cannot_be_drawn(stars, cause):
    with pytest.raises(NavigationError, match=cause):
        wb.star_curves(EPOCH, (33, 43), 65, stars)


def test_coriolis_against_the_air_corps_manual():
    north = wb.coriolis_correction(40, 0, 200, zn_deg=90)
    assert (north.shift_nm, north.toward_deg, north.altitude_arcmin) == approx((3.4, 90, 3.4), abs=0.05)
    south = wb.coriolis_correction(-40, 0, 200, zn_deg=90)
    assert (south.shift_nm, south.toward_deg, south.altitude_arcmin) == approx((3.4, 270, -3.4), abs=0.05)
