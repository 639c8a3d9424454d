"""An observer's bias and scatter, from sights taken at trusted positions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .angles import Array
from .errors import NavigationError
from .position import Position
from .sight import Sight, reduce_sights

FEWEST_SIGHTS = 5
# The median absolute deviation of a normal distribution, in standard deviations.
_MAD_SIGMAS = 0.6745


@dataclass(frozen=True, slots=True)
class Calibration:
    """`bias_arcmin` is how much too high the altitudes are, and `bias_sigma_arcmin` its standard error.

    `left_out` indexes the blunders. `index_sign_reversed` says that turning the sign of the index
    correction would remove a bias that is otherwise clear.
    """

    count: int
    bias_arcmin: float
    bias_sigma_arcmin: float
    scatter_arcmin: float
    index_sign_reversed: bool
    left_out: tuple[int, ...]


def calibrate(sights: Sequence[Sight], positions: Sequence[Position], dut1_s: float = 0.0) -> Calibration:
    """Compare each sight with the position at its own time."""
    if len(sights) < FEWEST_SIGHTS:
        raise NavigationError(
            f"Calibration needs at least {FEWEST_SIGHTS} sights at a trusted position; there are {len(sights)}."
        )
    errors = reduce_sights(sights, positions, dut1_s).intercept_nm
    from_median = np.abs(errors - np.median(errors))
    # A floor, because the spread of a handful of sights can be small by chance.
    kept = from_median <= 4 * max(float(np.median(from_median)) / _MAD_SIGMAS, 1.5)
    bias, sigma, scatter = _spread(errors[kept])
    turned = reduce_sights([_with_index_turned(each) for each in sights], positions, dut1_s).intercept_nm
    turned_bias, _, turned_scatter = _spread(turned[kept])
    is_reversed = (
        abs(bias) > 3 * sigma
        and abs(turned_bias) < min(abs(bias) / 2.5, 3 * sigma + 0.3)
        and turned_scatter <= 1.2 * scatter + 0.1
    )
    return Calibration(
        int(kept.sum()), bias, sigma, scatter, is_reversed, tuple(np.flatnonzero(~kept).tolist())
    )


def _spread(errors: Array) -> tuple[float, float, float]:
    scatter = float(errors.std(ddof=1))
    return float(errors.mean()), scatter / len(errors) ** 0.5, scatter


def _with_index_turned(sight: Sight) -> Sight:
    if sight.conditions is None:
        return sight
    return replace(sight, conditions=replace(sight.conditions, ic_arcmin=-sight.conditions.ic_arcmin))
