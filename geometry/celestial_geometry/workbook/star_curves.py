"""Star altitude curves: circles of equal altitude on a grid of latitude and LHA Aries."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from math import ceil, floor

import numpy as np

from ..almanac import places
from ..angles import Array, angle_of_cut_deg, wrap_180, wrap_360
from ..errors import NavigationError
from ..fix.crossings import circle_crossings
from ..fix.ellipse import ErrorModel
from ..fix.solution import POOR_CUT_DEG
from ..planning.choice import best_set
from ..position import Position, arc_between
from ..star_names import find_body
from ..stars import NAVIGATIONAL_STARS, STARS
from ..triangle import altitude_azimuth, altitudes_azimuths

_HIGHEST_LATITUDE_DEG = 80.0
_SPAN_DEG = (1.0, 30.0)
_BEST_ALTITUDES_DEG = (20.0, 65.0)
_LOW_DEG = 10.0
_POINTS = 121


@dataclass(frozen=True, slots=True)
class Contour:
    """Points of latitude and LHA Aries. They run on beyond the sheet, and LHA is not wrapped within it."""

    ho_deg: float
    points: tuple[tuple[float, float], ...]


@dataclass(frozen=True, slots=True)
class StarContours:
    """`hc_deg` and `zn_deg` are at the middle of the sheet."""

    star: str
    sha_deg: float
    dec_deg: float
    hc_deg: float
    zn_deg: float
    contours: tuple[Contour, ...]


@dataclass(frozen=True, slots=True)
class StarCurves:
    """One sheet. Its LHA Aries runs from `lha_aries_deg[0]` up to `[1]`, which may pass 0 or 360."""

    lat_deg: tuple[float, float]
    lha_aries_deg: tuple[float, float]
    stars: tuple[StarContours, ...]
    warnings: tuple[str, ...]

    def read(self, first: tuple[str, float], second: tuple[str, float]) -> tuple[float, float]:
        """The latitude and LHA Aries, as the sheet counts it, at which two stars have each its Ho."""
        centres = {each.star: Position(each.dec_deg, -each.sha_deg) for each in self.stars}
        if first[0] == second[0] or not {first[0], second[0]} <= centres.keys():
            raise NavigationError(f"Give the altitudes of two of {', '.join(centres)}.", "altitude")
        crossings = circle_crossings(centres[first[0]], 90 - first[1], centres[second[0]], 90 - second[1])
        if not crossings:
            raise NavigationError("The curves of those two altitudes do not meet.", "altitude")
        middle_deg = sum(self.lha_aries_deg) / 2
        middle = Position(sum(self.lat_deg) / 2, middle_deg)
        found = min(crossings, key=lambda each: arc_between(middle, each)[0])
        return found.latitude, middle_deg + wrap_180(found.longitude - middle_deg)


def star_curves(
    epoch: datetime,
    lat_deg: tuple[float, float],
    lha_aries_deg: float,
    stars: Sequence[str] = (),
    *,
    width_deg: float = 10.0,
    every_arcmin: int = 20,
) -> StarCurves:
    """A sheet centred on an LHA of Aries. With no stars named, the three that cut best there are chosen.

    The curves are of Ho, so refraction is not in them. Precession moves them by up to 0.8′ a year.
    """
    south, north = sorted(lat_deg)
    if max(-south, north) > _HIGHEST_LATITUDE_DEG:
        raise NavigationError("The sheet is a Mercator grid, which serves up to latitude 80°.", "lat")
    for field, span in (("lat", north - south), ("width", width_deg)):
        if not _SPAN_DEG[0] <= span <= _SPAN_DEG[1]:
            raise NavigationError("A sheet spans from 1° to 30° each way.", field)
    if every_arcmin not in (5, 10, 15, 20, 30, 60):
        raise NavigationError("Curves are drawn every 5′, 10′, 15′, 20′, 30′ or 60′.", "every")
    west, east = lha_aries_deg - width_deg / 2, lha_aries_deg + width_deg / 2
    grid = [each.ravel() for each in np.meshgrid(np.linspace(south, north, 41), np.linspace(west, east, 41))]
    names = [find_body(each) for each in stars] or _best_three(epoch, (south + north) / 2, lha_aries_deg)
    if len(set(names)) != 3 or len(names) != 3 or not set(names) <= {star.name for star in STARS}:
        raise NavigationError("Name three different stars; the Sun, Moon and planets move too fast.", "star")
    sky = places(names, epoch)
    families = tuple(
        _family(name, sky.sha_deg.item(at), sky.dec_deg.item(at), grid[0], grid[1], every_arcmin)
        for at, name in enumerate(names)
    )
    return StarCurves((south, north), (west, east), families, tuple(_warnings(families)))


def _best_three(epoch: datetime, lat_deg: float, lha_aries_deg: float) -> list[str]:
    sky = places(NAVIGATIONAL_STARS, epoch)
    hc_deg, zn_deg = altitudes_azimuths(lat_deg, sky.dec_deg, sky.sha_deg + lha_aries_deg)
    usable = np.flatnonzero((hc_deg > _BEST_ALTITUDES_DEG[0]) & (hc_deg < _BEST_ALTITUDES_DEG[1]))
    chosen = usable[best_set(zn_deg[usable], sky.magnitude[usable], 3, ErrorModel())]
    return [NAVIGATIONAL_STARS[at] for at in sorted(chosen.tolist(), key=zn_deg.item)]


def _family(
    name: str, sha_deg: float, dec_deg: float, lats_deg: Array, aries_deg: Array, every_arcmin: int
) -> StarContours:
    middle_lat, middle_aries = float(lats_deg.mean()), float(aries_deg.mean())
    hc_deg, zn_deg = altitude_azimuth(middle_lat, dec_deg, sha_deg + middle_aries)
    # Seen from under the star, each point of the sheet has the star's own altitude, and a bearing.
    heights_deg, bearings_deg = altitudes_azimuths(dec_deg, lats_deg, -(sha_deg + aries_deg))
    if heights_deg.max() <= 0:
        raise NavigationError(f"{name} is below the horizon over the whole of this sheet.", "star")
    toward_deg = bearings_deg.item(len(bearings_deg) // 2)
    turns_deg = wrap_180(bearings_deg - toward_deg)
    surrounds = np.ptp(turns_deg) > 180
    first_deg, last_deg = (-180.0, 180.0) if surrounds else (turns_deg.min(), turns_deg.max())
    fan_deg = np.linspace(first_deg, last_deg, _POINTS)
    lowest, highest = (60 * each / every_arcmin for each in (max(heights_deg.min(), 0), heights_deg.max()))
    contours = []
    for step in range(ceil(lowest), floor(highest) + 1):
        ho_deg = step * every_arcmin / 60
        lat_deg, west_deg = altitudes_azimuths(dec_deg, ho_deg, toward_deg + fan_deg)
        lha_deg = np.unwrap(wrap_360(-west_deg - sha_deg), period=360)
        lha_deg -= 360 * round((lha_deg.item(_POINTS // 2) - middle_aries) / 360)
        contours.append(Contour(ho_deg, tuple(zip(lat_deg.tolist(), lha_deg.tolist(), strict=True))))
    return StarContours(name, sha_deg, dec_deg, hc_deg, zn_deg, tuple(contours))


def _warnings(families: Sequence[StarContours]) -> list[str]:
    warnings = [
        f"{each.star} is below 10° on part of the sheet, where refraction is uncertain."
        for each in families
        if each.contours and each.contours[0].ho_deg < _LOW_DEG
    ]
    for at, one in enumerate(families):
        other = families[at - 1]
        if (cut_deg := angle_of_cut_deg(one.zn_deg, other.zn_deg)) < POOR_CUT_DEG:
            warnings.append(f"The curves of {other.star} and {one.star} cut at only {cut_deg:.0f}°.")
    return warnings
