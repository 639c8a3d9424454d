"""Naming a blunder: which of the usual slips, put right, would make a sight fit?

Each slip's chance before the evidence is weighed by how well the corrected sight then fits, against
the chance that the cause is none of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from math import exp, pi, sqrt
from typing import Literal

import numpy as np

from ..almanac import places
from ..position import Position
from ..sight import BODIES_WITH_LIMBS, Sight
from ..star_names import PLANETS
from ..stars import NAVIGATIONAL_STARS, STARS
from ..timescales import ALMANAC_END, ALMANAC_START
from ..triangle import altitudes_azimuths
from .lines import Line, lines_of
from .run import Run, carried

Cause = Literal["wrong_limb", "wrong_body", "time", "reading", "unknown"]

# Each slip's size, its name, and its prior chance in each direction.
_MISREADINGS = [
    (1 / 6, "10′", 0.07),
    (1.0, "1°", 0.08),
    (1 / 3, "20′", 0.003),
    (2.0, "2°", 0.003),
    (5.0, "5°", 0.004),
    (10.0, "10°", 0.004),
]
_MISTIMINGS = [
    (60, "a minute", 0.07),
    (3600, "an hour", 0.04),
    (86400, "a day", 0.05),
    (300, "5 minutes", 0.002),
    (600, "10 minutes", 0.002),
    (7200, "2 hours", 0.002),
    (43200, "12 hours", 0.004),
]
_WRONG_LIMB_CHANCE, _WRONG_BODY_CHANCE, _UNKNOWN_CHANCE = 0.3, 0.2, 0.1
# How readily each body is taken for another: the almanac's own far more than the fainter ones.
_MISTAKEN_FOR = {
    **{star.name: 0.2 if star.magnitude < 2.2 else 0.02 for star in STARS if star.magnitude < 3},
    **dict.fromkeys((*NAVIGATIONAL_STARS, *PLANETS), 1.0),
    "Mercury": 0.1,
}
_LOWEST_BODY_DEG = 3.0
_FITS_WITHIN_SIGMAS, _FITS_CLOSELY_SIGMAS = 3.5, 2.5
_SECOND_GUESS_ODDS = 10.0


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """`corrected` is the sight as it probably should have been entered. Nothing applies it.

    `alternative` is a second slip that fits: ten minutes of arc and a minute of time often look alike.
    """

    cause: Cause
    message: str
    corrected: Sight | None = None
    alternative: "Diagnosis | None" = None


@dataclass(frozen=True)
class Expectation:
    """Where the ship was at the sight's time by other evidence, and how well a sound sight would agree."""

    ship: Position
    sigma_nm: float
    evidence: str
    """Such as "the other sights"."""
    common_error_arcmin: float = 0.0
    around_s: tuple[float, float] | None = None
    """The first and last times of the rest of the round."""
    is_disputed: bool = False
    """The evidence may itself be what is wrong, so only a close fit counts."""


@dataclass(frozen=True)
class _Slip:
    cause: Cause
    remedy: str
    corrected: Sight
    chance: float


def diagnose(line: Line, expected: Expectation, run: Run, dut1_s: float) -> Diagnosis:
    miss_nm = line.measure(expected.ship)[0]
    opening = f"{line.label} is {abs(miss_nm):,.1f} nm from {expected.evidence}."
    ranked = sorted(_fitting_slips(line, miss_nm, expected, run, dut1_s), key=lambda fit: -fit[0])
    # An unexplained blunder is as likely in each factor of ten, from a few minutes to tens of degrees.
    if not ranked or ranked[0][0] < _UNKNOWN_CHANCE / (15 * max(abs(miss_nm), 3.0)):
        return Diagnosis("unknown", f"{opening} None of the usual slips explains it.")
    likelihood, slip, left_nm = ranked[0]
    message = f"{opening} It would fit within {max(abs(left_nm), 0.1):.1f} nm {slip.remedy}."
    if len(ranked) == 1 or ranked[1][0] < likelihood / _SECOND_GUESS_ODDS:
        return Diagnosis(slip.cause, message, slip.corrected)
    other = ranked[1][1]
    alternative = Diagnosis(other.cause, f"It would also fit {other.remedy}.", other.corrected)
    return Diagnosis(slip.cause, f"{message} {alternative.message}", slip.corrected, alternative)


def _fitting_slips(
    line: Line, miss_nm: float, expected: Expectation, run: Run, dut1_s: float
) -> Iterator[tuple[float, _Slip, float]]:
    """Each slip whose correction fits: its likelihood, itself, and the miles that it leaves."""
    sight = line.sight
    # A transit's line is not its sight's circle, so a corrected circle would prove nothing.
    if sight is None or type(line) is not Line:
        return
    # Only the slips that could bring the line this near are worked in full.
    reach_nm = _FITS_WITHIN_SIGMAS * expected.sigma_nm + abs(expected.common_error_arcmin) + 1
    slips = [*_wrong_limbs(sight), *_misreadings(sight, miss_nm, reach_nm), *_mistimings(sight)]
    slips += _wrong_bodies(line, sight, expected.ship, reach_nm, dut1_s)
    for slip, trial in zip(slips, lines_of([slip.corrected for slip in slips], dut1_s), strict=True):
        ship, chance = expected.ship, slip.chance
        if line.time_s is not None and trial.time_s is not None and slip.cause == "time":
            ship = carried(run, ship, line.time_s, trial.time_s)
            chance *= _timing_odds(line.time_s, trial.time_s, expected.around_s)
        left_nm = trial.measure(ship)[0] - expected.common_error_arcmin
        sigmas = left_nm / expected.sigma_nm
        if abs(sigmas) < (_FITS_CLOSELY_SIGMAS if expected.is_disputed else _FITS_WITHIN_SIGMAS):
            yield chance * exp(-(sigmas**2) / 2) / (expected.sigma_nm * sqrt(2 * pi)), slip, left_nm


def _timing_odds(entered_s: float, corrected_s: float, around_s: tuple[float, float] | None) -> float:
    """A time is more likely wrong if its correction brings it among the others, and less if it takes it away."""
    if around_s is None:
        return 1.0
    was_among, is_among = (
        around_s[0] - 1800 < each < around_s[1] + 1800 for each in (entered_s, corrected_s)
    )
    return 1.0 if was_among == is_among else 30.0 if is_among else 0.01


def _wrong_limbs(sight: Sight) -> Iterator[_Slip]:
    if sight.hs_deg is not None and sight.body in BODIES_WITH_LIMBS:
        if sight.limb != "lower":
            yield _Slip("wrong_limb", "as the lower limb", replace(sight, limb="lower"), _WRONG_LIMB_CHANCE)
        if sight.limb != "upper":
            yield _Slip("wrong_limb", "as the upper limb", replace(sight, limb="upper"), _WRONG_LIMB_CHANCE)


def _misreadings(sight: Sight, miss_nm: float, reach_nm: float) -> Iterator[_Slip]:
    doubling = (
        2 if sight.hs_deg is not None and sight.conditions and sight.conditions.horizon == "artificial" else 1
    )
    for degrees, name, chance in _MISREADINGS:
        for sign, way in ((1, "more"), (-1, "less")):
            # Refraction and parallax change with the altitude, by less than half as much.
            if abs(miss_nm + sign * 60 * degrees / doubling) > reach_nm + 30 * degrees:
                continue
            if sight.hs_deg is not None and -5 <= sight.hs_deg + sign * degrees <= 90 * doubling:
                corrected = replace(sight, hs_deg=sight.hs_deg + sign * degrees)
                yield _Slip("reading", f"if the sextant read {name} {way}", corrected, chance)
            elif sight.ho_deg is not None and -5 <= sight.ho_deg + sign * degrees <= 90:
                corrected = replace(sight, ho_deg=sight.ho_deg + sign * degrees)
                yield _Slip("reading", f"if Ho was {name} {way}", corrected, chance)


def _mistimings(sight: Sight) -> Iterator[_Slip]:
    if sight.place is not None or sight.time is None:
        return
    for seconds, name, chance in _MISTIMINGS:
        for sign, way in ((1, "later"), (-1, "earlier")):
            time = sight.time + timedelta(seconds=sign * seconds)
            if ALMANAC_START <= time <= ALMANAC_END:
                yield _Slip("time", f"if it was taken {name} {way}", replace(sight, time=time), chance)


def _wrong_bodies(
    line: Line, sight: Sight, ship: Position, reach_nm: float, dut1_s: float
) -> Iterator[_Slip]:
    """The chance of a wrong body is shared among those in the sky, neighbours first."""
    if sight.place is not None or sight.time is None:
        return
    if sight.body in BODIES_WITH_LIMBS:
        other = "Moon" if sight.body == "Sun" else "Sun"
        yield _Slip(
            "wrong_body", f"if the body was the {other}", replace(sight, body=other), _WRONG_BODY_CHANCE
        )
        return
    names = [name for name in _MISTAKEN_FOR if name != sight.body]
    sky = places(names, sight.time, dut1_s)
    hc_deg = altitudes_azimuths(ship.latitude, sky.dec_deg, sky.gha_deg + ship.longitude)[0]
    apart_deg = (
        90 - altitudes_azimuths(line.centre.latitude, sky.dec_deg, sky.gha_deg + line.centre.longitude)[0]
    )
    shares = np.array([_MISTAKEN_FOR[name] for name in names]) * (hc_deg > _LOWEST_BODY_DEG)
    shares *= 1 + 5 * np.exp(-((apart_deg / 20) ** 2))
    for at in np.flatnonzero(shares * (60 * np.abs(hc_deg - line.altitude_deg) < reach_nm)).tolist():
        chance = _WRONG_BODY_CHANCE * shares.item(at) / float(shares.sum())
        yield _Slip("wrong_body", f"if the body was {names[at]}", replace(sight, body=names[at]), chance)
