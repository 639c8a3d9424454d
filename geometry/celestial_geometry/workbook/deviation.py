"""Swinging ship: deviation = A + B sin h + C cos h + D sin 2h + E cos 2h, for the compass heading h."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..angles import Array, wrap_360
from ..errors import NavigationError

_COEFFICIENTS = 5
_EVERY_DEGREE = np.arange(360.0)
# How many times an error of one observation may be magnified on the worst heading.
_MAGNIFICATION_TO_WARN = 1.5
_MAGNIFICATION_TO_REFUSE = 5.0
_LARGEST_DEVIATION_DEG = 45.0
_WORST_RESIDUAL_DEG = 1.5
_NEEDS_ADJUSTING_DEG = 5.0


@dataclass(frozen=True, slots=True)
class DeviationFit:
    """`coefficients_deg` are A to E, east positive. `residuals_deg` are observed less fitted."""

    coefficients_deg: tuple[float, ...]
    residuals_deg: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()

    def deviation_deg(self, compass_heading_deg: float) -> float:
        """What to add to a compass heading to make it magnetic."""
        return float(_terms(compass_heading_deg)[0] @ self.coefficients_deg)

    def compass_heading_deg(self, magnetic_deg: float) -> float:
        """What to steer for a magnetic course."""
        headings = magnetic_deg + np.arange(-90.0, 90.0, 0.25)
        magnetic = headings + _terms(headings) @ self.coefficients_deg
        return wrap_360(float(np.interp(magnetic_deg, magnetic, headings)))


def fit_deviation(observations: Sequence[tuple[float, float]]) -> DeviationFit:
    """Least squares on pairs of compass heading and deviation, which must go round the compass."""
    headings, deviations = np.array(observations, dtype=float).reshape(-1, 2).T
    if not (np.all(np.abs(deviations) <= _LARGEST_DEVIATION_DEG) and np.all(np.isfinite(headings))):
        raise NavigationError(
            f"A deviation of over {_LARGEST_DEVIATION_DEG:g}° is a blunder, or beyond any card.",
            "observation",
        )
    terms = _terms(headings)
    warnings = _coverage_warnings(headings, terms)
    coefficients = np.linalg.lstsq(terms, deviations, rcond=None)[0]
    residuals = deviations - terms @ coefficients
    curve = _terms(_EVERY_DEGREE) @ coefficients
    if np.diff(curve).min() <= -1:
        raise NavigationError(
            "By these deviations the card would turn backward as the ship turns. Check their names, E and W.",
            "observation",
        )
    worst = int(np.argmax(np.abs(residuals)))
    if abs(residuals[worst]) > _WORST_RESIDUAL_DEG:
        warnings.append(
            f"The deviation on {headings[worst]:03.0f}° lies {abs(residuals[worst]):.1f}° from the curve: "
            "observe it again."
        )
    if len(headings) == _COEFFICIENTS:
        warnings.append(
            "Five observations always fit exactly, so a blunder would not show. Take eight or more."
        )
    if (largest := np.abs(curve).max()) > _NEEDS_ADJUSTING_DEG:
        warnings.append(f"The deviation reaches {largest:.1f}°: the compass should be adjusted.")
    return DeviationFit(tuple(coefficients.tolist()), tuple(residuals.tolist()), tuple(warnings))


def _terms(headings_deg: ArrayLike) -> Array:
    h = np.radians(np.atleast_1d(headings_deg))
    return np.column_stack([np.ones_like(h), np.sin(h), np.cos(h), np.sin(2 * h), np.cos(2 * h)])


def _coverage_warnings(headings_deg: Array, terms: Array) -> list[str]:
    distinct = np.unique(wrap_360(np.round(headings_deg)))
    if len(distinct) < _COEFFICIENTS:
        raise NavigationError(
            f"A to E need five or more different headings round the compass, not {len(distinct)}.",
            "observation",
        )
    widest = int(np.argmax(wrap_360(np.roll(distinct, -1) - distinct)))
    gap = f"between {distinct[widest]:03.0f}° and {distinct[(widest + 1) % len(distinct)]:03.0f}°"
    magnification = np.linalg.norm(_terms(_EVERY_DEGREE) @ np.linalg.pinv(terms), axis=1).max()
    if magnification > _MAGNIFICATION_TO_REFUSE:
        raise NavigationError(
            f"No heading {gap} was observed, so the card would be a guess there.", "observation"
        )
    if magnification > _MAGNIFICATION_TO_WARN:
        return [f"No heading {gap} was observed: the card is uncertain there."]
    return []
