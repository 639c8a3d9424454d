"""Angle wrapping, in one place. Each function takes a number or an array."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Degrees = TypeVar("Degrees", float, Array)


def wrap_360(angle_deg: Degrees) -> Degrees:
    """The same direction in [0, 360)."""
    # Twice, because a tiny negative angle rounds up to exactly 360.
    return angle_deg % 360.0 % 360.0


def wrap_180(angle_deg: Degrees) -> Degrees:
    """The same direction in [-180, 180). An angle already in that range keeps every bit."""
    wrapped = angle_deg - 360.0 * ((angle_deg + 180.0) // 360.0)
    return wrapped + 360.0 * (wrapped < -180.0)


def angle_of_cut_deg(zn_deg: Degrees, other_zn_deg: Degrees) -> Degrees:
    """The angle, 0 to 90°, at which the lines of two bodies cross."""
    return 90 - abs((zn_deg - other_zn_deg) % 180 - 90)
