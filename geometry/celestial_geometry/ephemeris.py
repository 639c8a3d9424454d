"""Barycentric positions and velocities from JPL DE421, in au and au a day; one row a time."""

import atexit
from functools import cache
from importlib.resources import files
from typing import Any

import erfa
from jplephem.spk import SPK

from .angles import Array
from .timescales import UNIX_EPOCH_JD

KM_PER_AU: float = erfa.DAU / 1000.0

# The segments that lead from the solar system's barycentre to each body. A planet's own barycentre
# stands for it, which is true to 0.1 arcsecond.
_SEGMENTS = {
    "Sun": [(0, 10)],
    "Mercury": [(0, 1)],
    "Venus": [(0, 2)],
    "Earth": [(0, 3), (3, 399)],
    "Moon": [(0, 3), (3, 301)],
    "Mars": [(0, 4)],
    "Jupiter": [(0, 5)],
    "Saturn": [(0, 6)],
}


@cache
def _kernel() -> Any:
    # Opened directly: the package's own path function warns when an unrelated file has expired.
    kernel = SPK.open(str(files("skyfield_data") / "data" / "de421.bsp"))
    atexit.register(kernel.close)
    return kernel


def state(body: str, tt_days: Array) -> tuple[Array, Array]:
    """Position and velocity."""
    position_km: Any = 0.0
    velocity_km: Any = 0.0
    for segment in _SEGMENTS[body]:
        step_km, rate_km = _kernel()[segment].compute_and_differentiate(UNIX_EPOCH_JD, tt_days)
        position_km, velocity_km = position_km + step_km, velocity_km + rate_km
    return position_km.T / KM_PER_AU, velocity_km.T / KM_PER_AU


def sun_position(tt_days: Array) -> Array:
    """The Sun's position alone, at half the cost."""
    position_au: Array = _kernel()[0, 10].compute(UNIX_EPOCH_JD, tt_days).T / KM_PER_AU
    return position_au
