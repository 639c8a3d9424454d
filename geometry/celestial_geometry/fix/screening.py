"""Deciding which lines to believe, from the lines alone.

When they disagree, each simple explanation is tried: a blunder in one line, a large common error, a
strong current. The likeliest is taken, and those that remain possible are kept as its rivals.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import exp, log
from typing import Literal

from ..position import arc_between, offset_between
from .adjustment import Adjustment, Problem
from .ellipse import Covariance
from .seeds import many_crossings
from .solution import Hints, Solution, solve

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
        explanations = [each for each in _explanations(whole, hints) if each.solution.is_tolerable]
        if explanations:
            return _weigh(whole, _near_the_dr(explanations, hints))
        if rescued := _without_gross_lines(whole, hints):
            return rescued
    return Screening("loose" if whole.is_tolerable else "contradictory", whole, whole.fit.covariance)


def _explanations(whole: Solution, hints: Hints) -> Iterator[_Explanation]:
    problem, chosen = whole.fit.problem, whole.fit.chosen
    by_suspicion = [chosen[at] for at in (-whole.fit.suspicion).argsort().tolist()]
    for suspect in by_suspicion[: _MOST_LINES_TRIED if len(chosen) <= _MOST_LINES_TRIED else 4]:
        rest = solve(problem, [index for index in chosen if index != suspect], hints)
        if rest.fit.freedom > 0:
            penalty = 2 * log(_BLUNDER_SIGMA_ARCMIN / _BLUNDER_CHANCE)
            yield _Explanation("blunders", rest, rest.fit.surprise() + penalty)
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
        finding: Finding = "loose" if whole.is_tolerable else "contradictory"
        return Screening(finding, whole, whole.fit.covariance, [fit, *rivals])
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
    if fit.freedom < 2:
        return None
    if solution.is_tolerable and len(fit.chosen) < len(chosen):
        return Screening("blunders", solution, fit.covariance)
    scale = fit.chi_square / fit.freedom
    if fit.freedom < 3 or scale > _WIDEST_SCATTER**2:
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
