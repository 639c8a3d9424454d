"""From the clock to the two time scales that the almanac needs."""

from collections.abc import Sequence
from datetime import UTC, datetime

import erfa
import numpy as np

from .angles import Array
from .errors import NavigationError

ALMANAC_START = datetime(1900, 1, 1, tzinfo=UTC)
ALMANAC_END = datetime(2053, 10, 8, tzinfo=UTC)
UNIX_EPOCH_JD = 2440587.5
SECONDS_PER_DAY = 86400.0

Times = datetime | Sequence[datetime] | Array
"""One aware datetime, several, or an array of POSIX seconds."""

# TT - UT every five years from 1900 to 1970, and in 1972 (Astronomical Almanac, section K).
_DELTA_T_YEARS = (*range(1900, 1971, 5), 1972)
_DELTA_T_S = (-2.72, 3.86, 10.46, 17.20, 21.16, 23.62, 24.02, 23.93)
_DELTA_T_LATER_S = (24.33, 26.77, 29.15, 31.07, 33.15, 35.73, 40.18, 42.23)
_TT_MINUS_TAI_S = 32.184


def _tt_minus_clock_table() -> tuple[Array, Array]:
    """Knots for linear interpolation: smooth while the clock was GMT, then a step at each leap second."""
    seconds = [datetime(year, 1, 1, tzinfo=UTC).timestamp() for year in _DELTA_T_YEARS]
    offsets = [*_DELTA_T_S, *_DELTA_T_LATER_S]
    for year, month, tai_minus_utc_s in erfa.leap_seconds.get().tolist():
        if year >= 1972:
            step_s = datetime(year, month, 1, tzinfo=UTC).timestamp()
            seconds += [step_s, step_s + 1e-3]
            offsets += [offsets[-1], tai_minus_utc_s + _TT_MINUS_TAI_S]
    return np.array(seconds), np.array(offsets)


_KNOTS_S, _TT_MINUS_CLOCK_S = _tt_minus_clock_table()
_START_S, _END_S = ALMANAC_START.timestamp(), ALMANAC_END.timestamp()


def posix_seconds(times: Times) -> Array:
    """The times as a flat array. Refuses a time with no zone or outside the almanac."""
    if isinstance(times, np.ndarray):
        seconds = times.astype(float).ravel()
    else:
        listed = [times] if isinstance(times, datetime) else times
        if any(time.tzinfo is None for time in listed):
            raise NavigationError(
                "A time needs its zone: give an aware datetime, such as one in UTC.", "time"
            )
        seconds = np.array([time.timestamp() for time in listed])
    if seconds.size and not (seconds.min() >= _START_S and seconds.max() <= _END_S):
        raise NavigationError(
            f"The almanac runs from {ALMANAC_START:%Y-%m-%d} to {ALMANAC_END:%Y-%m-%d}; this time is outside it.",
            "time",
        )
    return seconds


def terrestrial_days(clock_s: Array) -> Array:
    """TT in days from `UNIX_EPOCH_JD`. The clock is UTC from 1972 and GMT before."""
    days: Array = (clock_s + np.interp(clock_s, _KNOTS_S, _TT_MINUS_CLOCK_S)) / SECONDS_PER_DAY
    return days
