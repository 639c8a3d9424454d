from datetime import timedelta
from statistics import fmean, stdev

import pytest

from celestial_geometry import Conditions, NavigationError, Position, Sight, calibrate
from skyfield_sextant import DUSK, sextant

ERRORS_ARCMIN = (0.9, -0.4, 0.1, -1.1, 0.6, -0.2, 0.5, -0.4)


def calibrated(errors_arcmin, true_ic=0.0, entered_ic=0.0):
    times = [DUSK + timedelta(minutes=step) for step in range(len(errors_arcmin))]
    sights = [
        Sight(
            "Hamal",
            time,
            sextant("Hamal", time, 21.5, -38.3) + (error - true_ic) / 60,
            Conditions(3, entered_ic),
        )
        for time, error in zip(times, errors_arcmin, strict=True)
    ]
    return calibrate(sights, [Position(21.5, -38.3)] * len(sights))


def test_bias_and_scatter_are_those_put_in_and_a_blunder_is_left_out():
    errors_arcmin = [each + 2 for each in ERRORS_ARCMIN]
    found = calibrated([*errors_arcmin, 60], -1.5, -1.5)
    assert (found.bias_arcmin, found.scatter_arcmin) == pytest.approx(
        (fmean(errors_arcmin), stdev(errors_arcmin)), abs=0.01
    )
    assert (found.count, found.left_out, found.index_sign_reversed) == (8, (8,), False)


@pytest.mark.parametrize(
    ("true_ic", "entered_ic", "is_reversed"), [(-2, 2, True), (1, -1, True), (2, 2, False), (2, 0, False)]
)
def test_a_reversed_index_correction(true_ic, entered_ic, is_reversed):
    assert calibrated(ERRORS_ARCMIN, true_ic, entered_ic).index_sign_reversed == is_reversed


def test_too_few_sights():
    with pytest.raises(NavigationError, match="at least 5"):
        calibrated(ERRORS_ARCMIN[:4])
