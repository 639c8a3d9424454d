"""The star finder: which body stood at this altitude and about this bearing?"""

from dataclasses import dataclass
from datetime import datetime

import erfa
import numpy as np

from ..almanac import places
from ..angles import Array, wrap_180, wrap_360
from ..errors import NavigationError
from ..position import Position
from ..star_names import PLANETS
from ..stars import NAVIGATIONAL_STARS, STARS
from ..triangle import altitudes_azimuths, declination_hour_angle

_BODIES = (*PLANETS, *(star.name for star in STARS))
_IN_DAILY_PAGES = np.isin(_BODIES, (*PLANETS[1:], *NAVIGATIONAL_STARS))
_MOST_CANDIDATES = 5
# A sextant is far better than this: the altitude's scale is that of the DR's error.
_ALTITUDE_SCALE_DEG = 0.25
_BEARING_SCALE_DEG = 4.0
# Student's t, so that a DR a degree out or a wild bearing weakens a match without ruling it out.
_TAIL_DEGREES_OF_FREEDOM = 4
# Log odds: navigators choose bright bodies, and those that the daily pages list.
_PER_MAGNITUDE = 0.7
_LISTED_BONUS = 2.0
_IN_GLARE_PENALTY = 5.0
_GLARE_DEG = 8.0
_PLAUSIBLE_SCALES = 4.0


@dataclass(frozen=True, slots=True)
class Candidate:
    """A body that may be the one observed.

    `separation_deg` is its arc from the observed point. `share` is its part, 0 to 1, of the weight of
    all bodies, and means little unless it is `plausible`: within 1° in altitude and about 16° in bearing.
    """

    body: str
    separation_deg: float
    magnitude: float
    hc_deg: float
    zn_deg: float
    share: float
    plausible: bool


@dataclass(frozen=True, slots=True)
class SkyPoint:
    """An observed direction in the almanac's terms. `sha_deg` is None without the LHA of Aries."""

    dec_deg: float
    lha_deg: float
    sha_deg: float | None


def sky_point(lat_deg: float, ho_deg: float, zn_deg: float, lha_aries_deg: float | None = None) -> SkyPoint:
    """The triangle solved backward: from altitude and true bearing to declination and hour angles."""
    dec_deg, lha_deg = declination_hour_angle(lat_deg, ho_deg, zn_deg)
    return SkyPoint(dec_deg, lha_deg, None if lha_aries_deg is None else wrap_360(lha_deg - lha_aries_deg))


def identify_body(
    time: datetime, position: Position, ho_deg: float, zn_deg: float, dut1_s: float = 0.0
) -> list[Candidate]:
    """The five likeliest stars and planets, best first, trusting the altitude more than the true bearing."""
    if not -5 <= ho_deg <= 90:
        raise NavigationError(f"{ho_deg:g}° is not an altitude at which a body can be seen.", "ho")
    if not np.isfinite(zn_deg):
        raise NavigationError("The bearing must be a number of degrees.", "zn")
    sky = places(("Sun", *_BODIES), time, dut1_s)
    all_hc, all_zn = altitudes_azimuths(position.latitude, sky.dec_deg, sky.gha_deg + position.longitude)
    hc, zn, magnitude = all_hc[1:], all_zn[1:], sky.magnitude[1:]

    altitude_miss = (hc - ho_deg) / _ALTITUDE_SCALE_DEG
    # Near the zenith a small error of position or of pointing swings the bearing far.
    bearing_scale = np.hypot(_BEARING_SCALE_DEG, 0.5 * np.tan(np.radians(min(ho_deg, 89.9))))
    bearing_miss = wrap_180(zn - zn_deg) / bearing_scale
    log_weight = (
        _log_likelihood(altitude_miss)
        + _log_likelihood(bearing_miss)
        - _PER_MAGNITUDE * np.maximum(magnitude, 0.0)
        + _LISTED_BONUS * _IN_DAILY_PAGES
        - _IN_GLARE_PENALTY * (_arcs_deg(all_hc[0], all_zn[0], hc, zn) < _GLARE_DEG)
    )
    weight = np.exp(log_weight - log_weight.max())
    plausible = np.maximum(np.abs(altitude_miss), np.abs(bearing_miss)) <= _PLAUSIBLE_SCALES
    columns = (_arcs_deg(ho_deg, zn_deg, hc, zn), magnitude, hc, zn, weight / weight.sum(), plausible)
    best = np.argsort(-log_weight)[:_MOST_CANDIDATES].tolist()
    return [Candidate(_BODIES[at], *(column[at].item() for column in columns)) for at in best]


def identification_warnings(candidates: list[Candidate]) -> list[str]:
    """What to say when the best candidate fits badly, or the second fits nearly as well."""
    best, second = candidates[:2]
    if not best.plausible:
        return [
            "No bright star or planet fits well. Check the time, the DR, the altitude, "
            "and that the bearing is true."
        ]
    if second.share > best.share / 5:
        return [f"{second.body} fits nearly as well as {best.body}: judge by brightness, or work both."]
    return []


def _log_likelihood(miss: Array) -> Array:
    freedom = _TAIL_DEGREES_OF_FREEDOM
    return -(freedom + 1) / 2 * np.log1p(miss**2 / freedom)


def _arcs_deg(altitude_deg: float, zn_deg: float, altitudes_deg: Array, zns_deg: Array) -> Array:
    arcs: Array = erfa.seps(*np.radians([zn_deg, altitude_deg]), *np.radians([zns_deg, altitudes_deg]))
    return np.degrees(arcs)
