"""Deciding which lines to believe, from the lines alone.

When they disagree, each simple explanation is tried: a blunder in one line or in one run of
sights, a large common error, a strong current. The likeliest is taken, and those that remain
possible are kept as its rivals.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import exp, hypot, inf, log
from statistics import fmean
from typing import Literal

from ..position import arc_between, offset_between
from .adjustment import Adjustment, Problem
from .ellipse import Covariance
from .seeds import many_crossings
from .significance import chi_square_tail
from .solution import CONTRADICTION_CHANCE, Hints, Solution, solve

Finding = Literal["sound", "loose", "blunders", "common_error", "current", "scattered", "contradictory"]

# Prior chances, and the sizes, of what goes wrong in a round.
_BLUNDER_CHANCE, _BLUNDER_SIGMA_ARCMIN = 0.03, 40.0
_COMMON_ERROR_CHANCE, _COMMON_ERROR_SIGMA_ARCMIN = 0.01, 10.0
_CURRENT_CHANCE, _CURRENT_SIGMA_KN = 0.03, 3.0
_MOST_LINES_TRIED = 8
_FAINTEST_RIVAL, _SERIOUS_RIVAL = 0.002, 0.05
# In standard deviations of one sight: rivals further apart than this leave no one answer,
# a line further out than this is a blunder even among others, and more scatter than this is not scatter.
_RIVALS_APART, _GROSS, _WIDEST_SCATTER = 8.0, 5.0, 4.0


@dataclass(frozen=True)
class Screening:
    finding: Finding
    solution: Solution
    covariance: Covariance
    """Widened for the rivals, or for the scatter."""
    rivals: Sequence[Adjustment] = ()
    variance_scale: float = 1.0


@dataclass(frozen=True)
class _Explanation:
    finding: Finding
    solution: Solution
    surprise: float


def screen(problem: Problem, chosen: Sequence[int], hints: Hints) -> Screening:
    whole = solve(problem, chosen, hints)
    if whole.is_sound:
        return Screening("sound", whole, whole.fit.covariance)
    if whole.fit.freedom > 1:
        explanations = _blunders(whole, hints)
        # Among many lines, no error that they share can stand in for one that is far from all the others.
        is_plain = len(chosen) > _MOST_LINES_TRIED and whole.fit.suspicion.max() > 3 * _GROSS
        if whole.spare_runs > 1 and not (explanations and is_plain and not problem.has_current):
            explanations += [each for each in _shared_errors(whole, hints) if each.solution.is_tolerable]
        if explanations:
            return _weigh(whole, _near_the_dr(explanations, hints))
        if rescued := _without_gross_lines(whole, hints):
            return rescued
    return _unexplained(whole)


def _unexplained(whole: Solution, rivals: Sequence[Adjustment] = ()) -> Screening:
    fit = whole.fit
    if not whole.is_tolerable:
        return Screening("contradictory", whole, fit.covariance, rivals)
    scale = max(1.0, fit.chi_square / max(fit.freedom, 1))
    return Screening("loose", whole, fit.covariance * scale, rivals, scale)


def _blunders(whole: Solution, hints: Hints) -> list[_Explanation]:
    """Each line, or run of one body, without which the rest agree."""
    fit = whole.fit
    problem, chosen = fit.problem, fit.chosen
    runs = [run for run in whole.runs if 1 < len(run) < len(chosen)]
    found: list[_Explanation] = []
    for suspects in ([[index] for index in chosen], runs):
        suspects.sort(key=lambda members: -fit.as_one(members)[1])
        for members in suspects[: _MOST_LINES_TRIED if len(suspects) <= _MOST_LINES_TRIED else 4]:
            if found and _cannot_account_for(fit, fit.as_one(members)[1] ** 2):
                continue
            left_out = set(members)
            rest = solve(problem, [index for index in chosen if index not in left_out], hints)
            if rest.is_tolerable and _can_outvote(rest, chosen):
                penalty = 2 * log(_BLUNDER_SIGMA_ARCMIN / _BLUNDER_CHANCE) + _run_surprise(rest, members)
                if penalty < inf:
                    found.append(_Explanation("blunders", rest, rest.fit.surprise() + penalty))
    return found


def _cannot_account_for(fit: Adjustment, chi_square: float) -> bool:
    """Whether removing this much would leave so much that the rest need not be solved again to see it."""
    return fit.chi_square - chi_square > 0.2 * fit.chi_square + 10 * len(fit.chosen)


def _can_outvote(rest: Solution, chosen: Sequence[int]) -> bool:
    """Two bodies agree however often each is taken, so they cannot put a third in the wrong."""
    lines = rest.fit.problem.lines
    loses_a_body = {lines[index].label for index in chosen} > {
        lines[index].label for index in rest.fit.chosen
    }
    return rest.spare_runs > 0 if loses_a_body else rest.fit.freedom > 0


def _run_surprise(rest: Solution, members: Sequence[int]) -> float:
    """What a run's scatter about its one blunder adds; without end if its sights do not share one."""
    if len(members) == 1:
        return 0.0
    problem = rest.fit.problem
    misses_nm = problem.misses_nm(members, rest.fit.position)
    mean_nm = fmean(misses_nm)
    # Under a wrong name the run has another star's slope.
    sigma_nm = hypot(problem.errors.sigma_arcmin, max(abs(mean_nm) - 60, 0) / 5)
    chi_square = sum(((miss - mean_nm) / sigma_nm) ** 2 for miss in misses_nm)
    if chi_square_tail(chi_square, len(members) - 1) < CONTRADICTION_CHANCE:
        return inf
    return chi_square + 2 * (len(members) - 1) * log(sigma_nm) + log(len(members))


def _shared_errors(whole: Solution, hints: Hints) -> Iterator[_Explanation]:
    problem, chosen = whole.fit.problem, whole.fit.chosen
    errors = problem.errors
    # An error that the navigator has set to zero is ruled out.
    if 0 < errors.bias_sigma_arcmin < _COMMON_ERROR_SIGMA_ARCMIN:
        wider = replace(problem, errors=replace(errors, bias_sigma_arcmin=_COMMON_ERROR_SIGMA_ARCMIN))
        solution = solve(wider, chosen, hints)
        yield _Explanation("common_error", solution, solution.fit.surprise() - 2 * log(_COMMON_ERROR_CHANCE))
    if 0 < errors.drift_sigma_kn < _CURRENT_SIGMA_KN and _is_spread_in_time(problem, chosen):
        solution = solve(
            replace(problem, errors=replace(errors, drift_sigma_kn=_CURRENT_SIGMA_KN)), chosen, hints
        )
        yield _Explanation("current", solution, solution.fit.surprise() - 2 * log(_CURRENT_CHANCE))


def _is_spread_in_time(problem: Problem, chosen: Sequence[int]) -> bool:
    """Over an hour even without the first or the last line, whose time may itself be the blunder."""
    times_s = sorted(problem.times_s[index] for index in chosen)
    return min(times_s[-1] - times_s[1], times_s[-2] - times_s[0]) > 3600


def _near_the_dr(explanations: list[_Explanation], hints: Hints) -> list[_Explanation]:
    """Drop lines that happen to meet in some other sea, as the DR drops a second crossing."""
    if hints.dr is None:
        return explanations
    distances_nm = [arc_between(hints.dr, each.solution.fit.position)[0] for each in explanations]
    furthest_nm = 120 + 3 * min(distances_nm)
    return [each for each, miles in zip(explanations, distances_nm, strict=True) if miles <= furthest_nm]


def _weigh(whole: Solution, explanations: list[_Explanation]) -> Screening:
    best = min(explanations, key=lambda each: each.surprise)
    possible = [*explanations, _Explanation("loose", whole, whole.fit.surprise())]
    least = min(each.surprise for each in possible)
    odds = [exp((least - each.surprise) / 2) for each in possible]
    fit = best.solution.fit
    covariance, rivals, is_undecided = Covariance(0.0, 0.0), [], False
    for each, chance in zip(possible, (odd / sum(odds) for odd in odds), strict=True):
        if chance < _FAINTEST_RIVAL and each is not best:
            continue
        north_nm, east_nm = offset_between(fit.position, each.solution.fit.position)
        if each is not best:
            rivals.append(each.solution.fit)
            is_far = _apart_nm(best.solution, each.solution) > _RIVALS_APART * fit.problem.errors.sigma_arcmin
            is_undecided |= is_far and chance > _SERIOUS_RIVAL
            if is_far or each.solution.is_line != best.solution.is_line:
                covariance += fit.covariance * chance
                continue
        shift = Covariance(north_nm**2, east_nm**2, north_nm * east_nm)
        covariance += (each.solution.fit.covariance + shift) * chance
    if is_undecided:
        return _unexplained(whole, [fit, *rivals])
    return Screening(best.finding, best.solution, covariance, rivals)


def _apart_nm(best: Solution, rival: Solution) -> float:
    """How far a rival lies from the best answer: across the lines only, if that is all they can tell."""
    if not best.is_line:
        return arc_between(best.fit.position, rival.fit.position)[0]
    problem, first = best.fit.problem, best.fit.chosen[:1]
    return abs(
        problem.misses_nm(first, best.fit.position)[0] - problem.misses_nm(first, rival.fit.position)[0]
    )


def _without_gross_lines(whole: Solution, hints: Hints) -> Screening | None:
    """Several blunders, or more scatter than the error model allows: keep what the majority agree on."""
    problem, chosen = whole.fit.problem, whole.fit.chosen
    kept = _majority(whole)
    if len(kept) <= len(chosen) / 2:
        return None
    solution = solve(problem, kept, hints)
    for _ in range(3):
        fit = solution.fit
        scale = max(1.0, fit.chi_square / max(fit.freedom, 1))
        within = dict(zip(fit.chosen, fit.suspicion.tolist(), strict=True))
        for index in set(chosen) - set(within):
            miss_nm, sigma_nm = fit.expectation(index)
            within[index] = abs(miss_nm) / sigma_nm
        kept = [index for index in chosen if within[index] < _GROSS * scale**0.5]
        if kept == list(fit.chosen) or len(kept) <= len(chosen) / 2:
            break
        solution = solve(problem, kept, hints)
    fit = solution.fit
    if fit.freedom < 2 or not _can_outvote(solution, chosen):
        return None
    if solution.is_tolerable and len(fit.chosen) < len(chosen):
        return Screening("blunders", solution, fit.covariance)
    scale = fit.chi_square / fit.freedom
    if fit.freedom < 3 or not solution.runs_agree() or scale > _WIDEST_SCATTER**2:
        return None
    # The variance of Student's t, since the scatter is only estimated.
    scale = max(1.0, fit.chi_square / (fit.freedom - 2))
    return Screening("scattered", solution, fit.covariance * scale, variance_scale=scale)


def _majority(whole: Solution) -> list[int]:
    problem, chosen = whole.fit.problem, whole.fit.chosen
    errors = problem.errors
    slack_nm = _GROSS * errors.sigma_arcmin + 2 * errors.bias_sigma_arcmin
    slack_nm += 2 * errors.drift_sigma_kn * min(problem.span_h(chosen), 12)
    if whole.fit.anchor is not None:
        ships = problem.ship_at(chosen, whole.fit.anchor.position)
        measures = [problem.lines[index].measure(ship) for index, ship in zip(chosen, ships, strict=True)]
        across = [
            miss if abs((zn - measures[0][1] + 180) % 360 - 180) < 90 else -miss for miss, zn, _ in measures
        ]
        middle = sorted(across)[len(across) // 2]
        misses_nm = [each - middle for each in across]
    else:
        trials = (problem.misses_nm(chosen, seed) for seed in many_crossings(problem, chosen))
        misses_nm = min(trials, key=lambda misses: sum(min(abs(miss), slack_nm) ** 2 for miss in misses))
    return [index for index, miss in zip(chosen, misses_nm, strict=True) if abs(miss) < slack_nm]
