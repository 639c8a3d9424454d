"""Visual magnitudes in the solar system, good to a few tenths.

The planets follow the Astronomical Almanac of 1984, and the Moon Allen's Astrophysical Quantities.
"""

import erfa
import numpy as np
from numpy.polynomial.polynomial import polyval

from .angles import Array

SUN_MAGNITUDE = -26.7
# At 1 au from both Sun and observer, as a polynomial in the phase angle in degrees.
_PHASE_CURVES = {
    "Moon": (0.21, 0.026, 0.0, 0.0, 4e-9),
    "Mercury": (-0.42, 0.038, -2.73e-4, 2e-6),
    "Venus": (-4.40, 9e-4, 2.39e-4, -6.5e-7),
    "Mars": (-1.52, 0.016),
    "Jupiter": (-9.40, 0.005),
    "Saturn": (-8.88,),
}
_SATURN_POLE = erfa.s2c(np.radians(40.589), np.radians(83.537))


def magnitude(body: str, direction: Array, distances_product_au2: Array, phase_deg: Array) -> Array:
    """The Moon's or a planet's magnitude, from the product of its distances to the Sun and the Earth."""
    value: Array = polyval(phase_deg, _PHASE_CURVES[body]) + 5 * np.log10(distances_product_au2)
    if body == "Saturn":
        ring_opening = np.abs(direction @ _SATURN_POLE)
        value += ring_opening * (1.25 * ring_opening - 2.60)
    return value
