"""Small seeded samples of the figures that bench/trust.py measures; the limits allow for the sample's size."""

from random import Random

import numpy as np
import pytest
import trust
from simulated_rounds import BLUNDERS, simulate

from celestial_geometry import ErrorModel, arc_between, expected_ellipse, find_fix
from celestial_geometry.fix.significance import chi_square_tail


@pytest.mark.parametrize("scene", trust.SCENES)
def test_the_95_percent_ellipse_holds_the_truth(scene):
    # Three standard deviations of 300 trials are 3.8%.
    assert trust.coverage(scene, 300) == pytest.approx(0.95, abs=0.038)


def test_one_blunder_among_six_is_set_aside_and_named():
    rates = [trust.blunder_rates(blunder, 12) for blunder in BLUNDERS]
    assert np.mean([each.set_aside for each in rates]) > 0.95
    assert np.mean([each.named for each in rates]) > 0.85


def test_clean_rounds_keep_their_sights_and_raise_no_alarm():
    assert trust.clean_rounds_losing_a_sight(150) <= 0.04
    assert trust.divergence_rate(0, 150, count=4, errors=ErrorModel()) <= 1 / 150


def test_four_sights_of_1_arcminute_catch_5_miles():
    assert trust.divergence_rate(5, 150, count=4, errors=ErrorModel(1.0)) >= 0.98


@pytest.mark.parametrize("bias_sigma_arcmin", [0, 1.5])
def test_the_fix_is_numpys_generalised_least_squares_in_any_order(bias_sigma_arcmin):
    random, errors = Random(4), ErrorModel(1.5, bias_sigma_arcmin)
    for count in (3, 4, 5, 9):
        simulated = simulate(random, count, ErrorModel(0.7, 0.5))
        fix = find_fix(simulated.sights, dr=simulated.truth, errors=errors)
        zn = np.radians([line.zn_deg for line in fix.lines])
        whiten = np.linalg.inv(np.linalg.cholesky(1.5**2 * np.eye(count) + bias_sigma_arcmin**2))
        design = whiten @ np.column_stack([np.cos(zn), np.sin(zn)])
        north, east = np.linalg.lstsq(design, whiten @ [line.intercept_nm for line in fix.lines], rcond=None)[
            0
        ]
        distance_nm, bearing_deg = arc_between(simulated.truth, fix.position)
        assert distance_nm * np.exp(1j * np.radians(bearing_deg)) == pytest.approx(
            north + 1j * east, abs=0.002
        )
        axes_nm = pytest.approx(2.4477 / np.linalg.svd(design)[1][::-1], rel=0.002)
        for ellipse in (fix.ellipse95, expected_ellipse(np.degrees(zn), errors)):
            assert [ellipse.major_nm, ellipse.minor_nm] == axes_nm
        assert arc_between(find_fix(simulated.sights[::-1], errors=errors).position, fix.position)[0] < 0.001


@pytest.mark.parametrize("freedom", [1, 2, 5, 40])
def test_chi_square_tails_against_numpys_samples(freedom):
    limit = np.quantile(np.random.default_rng(5).chisquare(freedom, 200_000), 0.95)
    assert chi_square_tail(limit, freedom) == pytest.approx(0.05, abs=0.0015)
