"""The bodies that can be taken at one moment, with the Hs to preset, and the best of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from ..angles import Array, angle_of_cut_deg
from ..corrections import Conditions, Limb
from ..errors import NavigationError
from ..fix.ellipse import Ellipse, ErrorModel, expected_ellipse
from ..position import Position
from ..prediction import predict_sights
from ..star_names import PLANETS
from ..stars import NAVIGATIONAL_STARS
from ..timescales import posix_seconds
from ..triangle import altitudes_azimuths
from .choice import best_set
from .events import NAUTICAL_DEG, SUNRISE_DEG
from .moon import lit_limb

DEFAULT_COUNT = 5
LOWEST_DEG, HIGHEST_DEG = 10.0, 80.0
POOR_CUT_DEG = 30.0
# Nearer to the Sun than this they are lost in its glare by day.
DAY_ELONGATIONS_DEG = {"Moon": 30.0, "Venus": 20.0}
_THINNEST_MOON_DEG = 15.0
_LOWEST_DISC_DEG = 5.0
_BEST_ALTITUDES_DEG = (15.0, 70.0)
_CHECKS_WITHIN_DEG = 30.0
# A rule of thumb for a sextant's telescope: the faintest magnitude in sight, against the Sun's altitude.
_SUN_ALTITUDES_DEG, _FAINTEST = (-6.0, -3.0, SUNRISE_DEG), (3.5, 1.0, -3.5)
_BODIES = ("Sun", "Moon", *PLANETS, *NAVIGATIONAL_STARS)
_MOMENTS_AT_ONCE = 32

Moment = tuple[datetime, Position, float | None]
"""A time, where the ship then is, and her true course if she has one."""


@dataclass(frozen=True, slots=True)
class SkyBody:
    """`limb` is the Sun's lower limb or the Moon's lit one, and None for the rest."""

    body: str
    hs_deg: float
    hc_deg: float
    zn_deg: float
    magnitude: float
    limb: Limb | None


@dataclass(frozen=True, slots=True)
class Sky:
    """`bodies` run clockwise from north. `light` is day, twilight or night.

    `ellipse95` is what a fix from `best` should give. The line of `track_body` runs along the course and so checks
    the track; that of `distance_body` lies across it and checks the distance run.
    """

    time: datetime
    position: Position
    course_deg: float | None
    sun_altitude_deg: float
    light: str
    bodies: tuple[SkyBody, ...]
    best: tuple[SkyBody, ...]
    best_three: tuple[SkyBody, ...]
    ellipse95: Ellipse | None
    track_body: SkyBody | None
    distance_body: SkyBody | None
    warnings: tuple[str, ...]


def sky_at(
    time: datetime,
    position: Position,
    conditions: Conditions,
    *,
    course_deg: float | None = None,
    count: int = DEFAULT_COUNT,
    errors: ErrorModel | None = None,
    dut1_s: float = 0.0,
) -> Sky:
    """The Sun, Moon, planets, 57 stars and Polaris that are bright enough for the light, and high enough.

    Stars and planets are listed from 10° to 80°, and the Sun and Moon above 5°. The best `count`, three to six,
    are chosen from 15° to 70° where there are enough. Cloud and moonlight are neglected.
    """
    return skies_at([(time, position, course_deg)], conditions, count, errors, dut1_s)[0]


def skies_at(
    moments: Sequence[Moment], conditions: Conditions, count: int, errors: ErrorModel | None, dut1_s: float
) -> list[Sky]:
    """`sky_at` for many moments, which share the almanac's work."""
    if count not in range(3, 7):
        raise NavigationError("A round is planned with three to six bodies.", "count")
    skies = []
    for first in range(0, len(moments), _MOMENTS_AT_ONCE):
        batch = moments[first : first + _MOMENTS_AT_ONCE]
        for moment, (sun_deg, bodies) in zip(batch, _usable_bodies(batch, conditions, dut1_s), strict=True):
            skies.append(_sky(moment, sun_deg, bodies, conditions, count, errors or ErrorModel()))
    return skies


def _usable_bodies(
    moments: Sequence[Moment], conditions: Conditions, dut1_s: float
) -> list[tuple[float, list[SkyBody]]]:
    """The Sun's altitude and the bodies in sight, for each moment."""
    seconds = posix_seconds([time for time, _, _ in moments])
    latitudes, longitudes = np.array([(at.latitude, at.longitude) for _, at, _ in moments]).T
    names = _BODIES * len(moments)
    rows = [np.repeat(column, len(_BODIES)) for column in (seconds, latitudes, longitudes)]
    lower = predict_sights(names, rows[0], rows[1], rows[2], conditions, "lower", dut1_s)
    upper_moon = predict_sights("Moon", seconds, latitudes, longitudes, conditions, "upper", dut1_s)
    found = []
    for at in range(len(moments)):
        own = slice(at * len(_BODIES), (at + 1) * len(_BODIES))
        hc_deg, zn_deg = lower.hc_deg[own], lower.zn_deg[own]
        bodies = []
        for index in _in_sight(hc_deg, zn_deg, lower.magnitude[own]):
            limb = _limb(_BODIES[index], hc_deg, zn_deg)
            each = upper_moon[at] if limb == "upper" else lower[own.start + index]
            bodies.append(
                SkyBody(_BODIES[index], each.hs_deg, each.hc_deg, each.zn_deg, each.magnitude, limb)
            )
        found.append((hc_deg.item(0), bodies))
    return found


def _sky(
    moment: Moment,
    sun_deg: float,
    bodies: list[SkyBody],
    conditions: Conditions,
    count: int,
    errors: ErrorModel,
) -> Sky:
    time, position, course_deg = moment
    bodies.sort(key=lambda each: each.zn_deg)
    best = _choose(_choosable(bodies, count), count, errors)
    light = "day" if sun_deg > SUNRISE_DEG else "twilight" if sun_deg > NAUTICAL_DEG else "night"
    return Sky(
        time,
        position,
        course_deg,
        sun_deg,
        light,
        tuple(bodies),
        best,
        _choose(best, 3, errors),
        expected_ellipse([each.zn_deg for each in best], errors) if len(best) > 1 else None,
        None if course_deg is None else _nearest_to(course_deg + 90, best, bodies),
        None if course_deg is None else _nearest_to(course_deg, best, bodies),
        tuple(_warnings(light, best, conditions)),
    )


def separation_deg(altitude_deg: Array, other_deg: Array, between_bearings_deg: Array) -> Array:
    # The navigational triangle again, with the zenith for its pole.
    return 90 - altitudes_azimuths(altitude_deg, other_deg, between_bearings_deg)[0]


def _in_sight(hc_deg: Array, zn_deg: Array, magnitude: Array) -> Iterator[int]:
    is_day = hc_deg[0] > SUNRISE_DEG
    faintest = np.interp(hc_deg[0], _SUN_ALTITUDES_DEG, _FAINTEST)
    from_sun_deg = separation_deg(hc_deg[:1], hc_deg, zn_deg - zn_deg[0])
    for at, name in enumerate(_BODIES):
        glare_deg = DAY_ELONGATIONS_DEG.get(name, 0.0) if is_day else _THINNEST_MOON_DEG * (name == "Moon")
        if name in ("Sun", "Moon"):
            is_usable = hc_deg[at] >= _LOWEST_DISC_DEG
        else:
            is_usable = LOWEST_DEG <= hc_deg[at] <= HIGHEST_DEG and magnitude[at] <= faintest
        if is_usable and from_sun_deg[at] >= glare_deg:
            yield at


def _limb(name: str, hc_deg: Array, zn_deg: Array) -> Limb | None:
    if name == "Moon":
        return lit_limb(hc_deg.item(1), hc_deg.item(0), zn_deg.item(1) - zn_deg.item(0))
    return "lower" if name == "Sun" else None


def _choosable(bodies: Sequence[SkyBody], count: int) -> list[SkyBody]:
    # Mercury is not on the daily pages, so a sight of it could not be worked on paper.
    usable = [each for each in bodies if each.body != "Mercury"]
    lowest_deg, highest_deg = _BEST_ALTITUDES_DEG
    preferred = [each for each in usable if lowest_deg <= each.hc_deg <= highest_deg]
    return preferred if len(preferred) >= count else usable


def _choose(bodies: Sequence[SkyBody], count: int, errors: ErrorModel) -> tuple[SkyBody, ...]:
    zn_deg, magnitude = (
        np.array([each.zn_deg for each in bodies]),
        np.array([each.magnitude for each in bodies]),
    )
    return tuple(bodies[at] for at in best_set(zn_deg, magnitude, count, errors))


def _nearest_to(bearing_deg: float, best: Sequence[SkyBody], bodies: Sequence[SkyBody]) -> SkyBody | None:
    """The body nearest to a bearing or its reciprocal: one of the round if it can be."""
    for group in (best, bodies):
        nearest = min(group, key=lambda each: angle_of_cut_deg(each.zn_deg, bearing_deg), default=None)
        if nearest and angle_of_cut_deg(nearest.zn_deg, bearing_deg) <= _CHECKS_WITHIN_DEG:
            return nearest
    return None


def _warnings(light: str, best: Sequence[SkyBody], conditions: Conditions) -> Iterator[str]:
    if light == "night" and conditions.horizon in ("sea", "shore"):
        yield "It is night: the sea horizon is probably too dark to use."
    if not best:
        yield "No body is both high enough and bright enough."
    elif len(best) == 1:
        yield "There is only one body, which gives a line and not a fix."
    elif (widest_deg := max(angle_of_cut_deg(a.zn_deg, b.zn_deg) for a in best for b in best)) < POOR_CUT_DEG:
        yield f"The lines will cross at only {widest_deg:.0f}°, which is a poor cut."
