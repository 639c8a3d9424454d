"""Naming a blunder: which of the usual slips, put right, would make a sight fit?

Each slip's chance before the evidence is weighed by how well the corrected sight then fits, against
the chance that the cause is none of them.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import timedelta
from math import exp, pi, sqrt
from typing import Literal

from ..position import Position, arc_between
from ..sight import BODIES_WITH_LIMBS, Sight
from ..star_names import PLANETS
from ..stars import NAVIGATIONAL_STARS, STARS
from ..timescales import ALMANAC_END, ALMANAC_START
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


@dataclass(frozen=True, slots=True)
class Diagnosis:
    """`corrected` is the sight as it probably should have been entered. Nothing applies it."""

    cause: Cause
    message: str
    corrected: Sight | None = None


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
    miss_nm = abs(line.measure(expected.ship)[0] - expected.common_error_arcmin)
    opening = f"{line.label} is {miss_nm:.1f} nm from {expected.evidence}."
    ranked = sorted(_fitting_slips(line, expected, run, dut1_s), key=lambda fit: -fit[0])
    # An unexplained blunder is as likely in each factor of ten, from a few minutes to tens of degrees.
    if not ranked or ranked[0][0] < _UNKNOWN_CHANCE / (15 * max(miss_nm, 3.0)):
        return Diagnosis("unknown", f"{opening} None of the usual slips explains it.")
    likelihood, slip, left_nm = ranked[0]
    message = f"{opening} It would fit within {max(abs(left_nm), 0.1):.1f} nm {slip.remedy}."
    if len(ranked) > 1 and ranked[1][0] > likelihood / 5:
        message += f" It would also fit {ranked[1][1].remedy}."
    return Diagnosis(slip.cause, message, slip.corrected)


def _fitting_slips(
    line: Line, expected: Expectation, run: Run, dut1_s: float
) -> Iterator[tuple[float, _Slip, float]]:
    """Each slip whose correction fits: its likelihood, itself, and the miles that it leaves."""
    # A transit's line is not its sight's circle, so a corrected circle would prove nothing.
    if line.sight is None or type(line) is not Line:
        return
    slips = list(_slips(line.sight))
    trials = lines_of([slip.corrected for slip in slips], dut1_s)
    chances = _share_out_bodies(line, slips, trials, expected.ship)
    for slip, trial, chance in zip(slips, trials, chances, strict=True):
        ship = expected.ship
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


def _share_out_bodies(line: Line, slips: list[_Slip], trials: list[Line], ship: Position) -> list[float]:
    """The slips' chances, with that of a wrong body shared among those in the sky, neighbours first."""
    shares = {}
    for at, (slip, trial) in enumerate(zip(slips, trials, strict=True)):
        if slip.cause == "wrong_body":
            is_up = arc_between(ship, trial.centre)[0] / 60 < 90 - _LOWEST_BODY_DEG
            apart_deg = arc_between(line.centre, trial.centre)[0] / 60
            shares[at] = is_up * slip.chance * (1 + 5 * exp(-((apart_deg / 20) ** 2)))
    total = sum(shares.values()) or 1.0
    return [
        _WRONG_BODY_CHANCE * shares[at] / total if at in shares else slip.chance
        for at, slip in enumerate(slips)
    ]


def _slips(sight: Sight) -> Iterator[_Slip]:
    if sight.hs_deg is not None and sight.body in BODIES_WITH_LIMBS:
        if sight.limb != "lower":
            yield _Slip("wrong_limb", "as the lower limb", replace(sight, limb="lower"), _WRONG_LIMB_CHANCE)
        if sight.limb != "upper":
            yield _Slip("wrong_limb", "as the upper limb", replace(sight, limb="upper"), _WRONG_LIMB_CHANCE)
    yield from _misreadings(sight)
    if sight.place is not None or sight.time is None:
        return
    for seconds, name, chance in _MISTIMINGS:
        for sign, way in ((1, "later"), (-1, "earlier")):
            time = sight.time + timedelta(seconds=sign * seconds)
            if ALMANAC_START <= time <= ALMANAC_END:
                yield _Slip("time", f"if it was taken {name} {way}", replace(sight, time=time), chance)
    if sight.body in BODIES_WITH_LIMBS:
        others = {"Moon" if sight.body == "Sun" else "Sun": 1.0}
    else:
        others = {name: share for name, share in _MISTAKEN_FOR.items() if name != sight.body}
    for name, share in others.items():
        yield _Slip("wrong_body", f"if the body was {name}", replace(sight, body=name), share)


def _misreadings(sight: Sight) -> Iterator[_Slip]:
    is_doubled = sight.conditions is not None and sight.conditions.horizon == "artificial"
    for degrees, name, chance in _MISREADINGS:
        for sign, way in ((1, "more"), (-1, "less")):
            if sight.hs_deg is not None and -5 <= sight.hs_deg + sign * degrees <= 90 * (1 + is_doubled):
                corrected = replace(sight, hs_deg=sight.hs_deg + sign * degrees)
                yield _Slip("reading", f"if the sextant read {name} {way}", corrected, chance)
            elif sight.ho_deg is not None and -5 <= sight.ho_deg + sign * degrees <= 90:
                corrected = replace(sight, ho_deg=sight.ho_deg + sign * degrees)
                yield _Slip("reading", f"if Ho was {name} {way}", corrected, chance)
