"""What one set of lines gives when all of them are believed: a fix, two crossings, or only a line."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..position import Position, arc_between, arc_destination
from .adjustment import Adjustment, Anchor, Problem, adjust
from .bursts import bursts
from .seeds import best_pair, many_crossings, pair_crossings
from .significance import chi_square_tail, sigmas_for

# Lines that cut more finely than this are one line. Within an hour one body must swing much further,
# because a little unknown motion of the ship then moves the crossing a long way.
FINEST_CUT_DEG = 10.0
POOR_CUT_DEG = 30.0
# How often a round without a blunder loses a sight, and how often it is called contradictory.
FALSE_BLUNDER_CHANCE = 0.016
CONTRADICTION_CHANCE = 0.001
# A second crossing stays possible unless it is a thousand times less likely than the first.
_MIRROR_CHI_SQUARE = 13.8
_ALONG_LINE_SIGMA_NM = 60.0
_ANYWHERE_NM = 3000.0
_NEAR_THE_LINES_NM = 30.0
_CREDIBLE_DR_NM = 900.0


@dataclass(frozen=True)
class Hints:
    """Where the ship is thought to be at the time of the fix. Neither pulls the fix."""

    dr: Position | None = None
    """May choose between two crossings."""
    reference: Position | None = None
    """The DR or else GNSS: says which part of a lone line is of interest."""


@dataclass(frozen=True)
class Solution:
    fit: Adjustment
    cut_deg: float
    mirror: Adjustment | None = None
    """The other crossing, where the lines allow one."""
    is_ambiguous: bool = False

    @property
    def is_line(self) -> bool:
        return self.fit.anchor is not None

    @property
    def is_placed(self) -> bool:
        """Whether `fit.position` says anything of where along a line the ship is."""
        return self.fit.anchor is None or self.fit.anchor.sigma_nm != _ANYWHERE_NM

    @cached_property
    def runs(self) -> list[list[int]]:
        return bursts(self.fit.problem.lines, self.fit.chosen)

    @property
    def spare_runs(self) -> int:
        """Degrees of freedom when a run of one body counts as one line."""
        return len(self.runs) - (1 if self.is_line else 2)

    def unchecked(self, least_redundancy: float) -> list[list[int]]:
        """The runs, and lone lines, in which the rest would expose less than this share of an error."""
        return [run for run in self.runs if self.fit.as_one(run)[0] < least_redundancy]

    @property
    def is_sound(self) -> bool:
        """No line stands out, and together they scatter no more than expected."""
        return self.is_tolerable and not self._has_outlier(FALSE_BLUNDER_CHANCE)

    @property
    def is_tolerable(self) -> bool:
        fit = self.fit
        if len(fit.chosen) == 1:
            return True
        fits_together = chi_square_tail(fit.chi_square, max(fit.freedom, 1)) > CONTRADICTION_CHANCE
        return fits_together and not self._has_outlier(CONTRADICTION_CHANCE) and self.runs_agree()

    def runs_agree(self) -> bool:
        """The many sights of each run must not dilute a disagreement between the runs."""
        fit = self.fit
        if not 0 < self.spare_runs < fit.freedom:
            return True
        misses = dict(
            zip(fit.chosen, (fit.misses_nm / fit.problem.errors.sigma_arcmin).tolist(), strict=True)
        )
        within = sum(len(run) * float(np.var([misses[index] for index in run])) for run in self.runs)
        return chi_square_tail(fit.chi_square - within, self.spare_runs) > CONTRADICTION_CHANCE

    def _has_outlier(self, chance: float) -> bool:
        fit = self.fit
        tests = len(fit.chosen) if fit.freedom > 1 else 1
        return fit.freedom > 0 and bool(fit.suspicion.max() > sigmas_for(chance, tests))


def solve(problem: Problem, chosen: Sequence[int], hints: Hints) -> Solution:
    own_place = next((line.near for index in chosen if (line := problem.lines[index]).near), None)
    reference = hints.reference or own_place
    finest_deg = _finest_cut_deg(problem, chosen)
    if len(chosen) == 1 or (reference and _run_side_by_side(problem, chosen, reference, finest_deg)):
        return _as_one_line(problem, chosen, reference, None)
    fit, mirror = _minima(problem, chosen)
    is_ambiguous = mirror is not None
    if mirror is not None:
        for chooser in filter(None, (hints.dr, own_place)):
            fit_nm, mirror_nm = (arc_between(chooser, each.position)[0] for each in (fit, mirror))
            if is_ambiguous and _is_clearly_nearer(*sorted((fit_nm, mirror_nm))):
                is_ambiguous = False
                fit, mirror = (fit, mirror) if fit_nm < mirror_nm else (mirror, fit)
    cut_deg = widest_cut_deg(problem, chosen, fit.position)
    if cut_deg < finest_deg:
        return _as_one_line(problem, chosen, reference, fit.position)
    return Solution(fit, cut_deg, mirror, is_ambiguous)


def _is_clearly_nearer(near_nm: float, far_nm: float) -> bool:
    """More is asked of a DR that is far from both crossings, for it may be in the wrong hemisphere."""
    return far_nm > near_nm * (2 if near_nm < _CREDIBLE_DR_NM else 5)


def widest_cut_deg(problem: Problem, chosen: Sequence[int], position: Position) -> float:
    """The narrowest sector that holds the directions of all the lines, up to 90°."""
    ships = problem.ship_at(chosen, position)
    directions = sorted(
        problem.lines[each].measure(ship)[1] % 180 for each, ship in zip(chosen, ships, strict=True)
    )
    widest_gap = max(later - earlier for earlier, later in pairwise([*directions, directions[0] + 180]))
    return min(180 - widest_gap, 90.0)


def _finest_cut_deg(problem: Problem, chosen: Sequence[int]) -> float:
    lines = [problem.lines[index] for index in chosen]
    is_one_body = all(
        line.sight and line.time_s is not None and line.label == lines[0].label for line in lines
    )
    return POOR_CUT_DEG if is_one_body and 0 < problem.span_h(chosen) <= 1 else FINEST_CUT_DEG


def _run_side_by_side(problem: Problem, chosen: Sequence[int], place: Position, finest_deg: float) -> bool:
    """Whether the lines pass this place without crossing, whatever they may do far away."""
    # A small circle turns too fast for its direction at a rough position to mean anything.
    lines = [problem.lines[index] for index in chosen]
    return (
        all(line.is_altitude and line.altitude_deg < 80 for line in lines)
        and widest_cut_deg(problem, chosen, place) < finest_deg / 2
        and min(map(abs, problem.misses_nm(chosen, place))) < _NEAR_THE_LINES_NM
    )


def _minima(problem: Problem, chosen: Sequence[int]) -> tuple[Adjustment, Adjustment | None]:
    """The best position, and a second that the lines allow almost as well."""

    def worst_miss_nm(seed: Position) -> float:
        return max(map(abs, problem.misses_nm(chosen, seed)))

    seeds = sorted(
        ((worst_miss_nm(seed), seed) for seed in pair_crossings(problem, *best_pair(problem, chosen))),
        key=lambda scored: scored[0],
    )
    errors = problem.errors
    slack_nm = 60 + 10 * (
        errors.sigma_arcmin + errors.bias_sigma_arcmin + errors.drift_sigma_kn * problem.span_h(chosen)
    )
    fits = [adjust(problem, chosen, seed) for miss_nm, seed in seeds if miss_nm <= seeds[0][0] + slack_nm]
    if len(chosen) > 2 and seeds[0][0] > slack_nm:
        fits.append(adjust(problem, chosen, min(many_crossings(problem, chosen), key=worst_miss_nm)))
    best, *others = sorted(fits, key=lambda fit: fit.chi_square)
    for other in others:
        apart_nm, bearing_deg = arc_between(best.position, other.position)
        is_elsewhere = apart_nm > 0.5 * best.covariance.radius_nm(bearing_deg)
        if is_elsewhere and other.chi_square < best.chi_square + _MIRROR_CHI_SQUARE:
            return best, other
    return best, None


def _as_one_line(
    problem: Problem, chosen: Sequence[int], reference: Position | None, crossing: Position | None
) -> Solution:
    first = problem.lines[chosen[0]]
    place = reference or crossing or arc_destination(first.centre, 0, 60 * (90 - first.altitude_deg))
    misses_nm = sorted(map(abs, problem.misses_nm(chosen, place)))
    # A reference that is far from the lines is as doubtful along them as across them.
    sigma_nm = _ALONG_LINE_SIGMA_NM + 2 * misses_nm[(len(chosen) - 1) // 2] if reference else _ANYWHERE_NM
    fit = adjust(problem, chosen, place, Anchor(place, sigma_nm))
    return Solution(fit, widest_cut_deg(problem, chosen, fit.position))
