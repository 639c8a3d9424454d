"""What a navigator must be told about a fix, in plain words."""

from collections.abc import Iterator, Mapping, Sequence
from math import cos, radians

from ..position import Position, arc_between
from .adjustment import Adjustment
from .diagnosis import Diagnosis
from .extras import common_error_arcmin
from .screening import Screening
from .solution import POOR_CUT_DEG, Solution

_FAR_FROM_DR_NM = 60.0
_LONG_STOP_H, _LONGEST_CARRY_H, _LONGEST_RUN_H = 0.75, 8.0, 30.0
_UNDER_WAY_NM = 2.0
_MOST_ALTERNATIVES = 3
# With less, even a wrong limb would pass unseen.
_BLIND_REDUNDANCY = 0.02


def remarks(
    screening: Screening, set_aside: Sequence[int], found: Mapping[int, Diagnosis], dr: Position | None
) -> Iterator[str]:
    solution = screening.solution
    fit, problem = solution.fit, solution.fit.problem
    for index in set_aside:
        why = (
            found[index].message
            if index in found
            else f"{problem.lines[index].label} disagrees with the others."
        )
        yield f"One sight is set aside. {why}"
    yield from _on_agreement(screening)
    for index in fit.chosen:
        if index in found:
            yield f"Check this sight, which is still used as entered. {found[index].message}"
    if screening.finding != "contradictory":
        yield from _on_geometry(solution)
    if dr and screening.finding != "contradictory":
        yield from _on_the_dr(solution, dr)


def doubts_about_the_run(fit: Adjustment, moved_nm: Mapping[str, float]) -> Iterator[str]:
    """`moved_nm` is how far each other source of position has the ship move during the sights."""
    hours = fit.problem.span_h(fit.chosen)
    span = _duration(hours)
    if not fit.problem.run:
        if moves := [f"the {name} moves {nm:,.0f} nm" for name, nm in moved_nm.items() if nm > _UNDER_WAY_NM]:
            yield (
                f"No speed is given, so the ship is taken to be stopped, yet {moves[0]} during the sights. "
                "Give the course and speed."
            )
        elif hours > _LONG_STOP_H:
            yield f"The sights span {span} and no speed is given, so the ship is taken to be stopped."
    carried_h = min(abs(fit.problem.times_s[index] - fit.problem.time_s) for index in fit.chosen) / 3600
    if carried_h > (_LONGEST_CARRY_H if fit.problem.run else _LONG_STOP_H):
        how = "by dead reckoning" if fit.problem.run else "as if the ship were stopped"
        yield f"The sights are carried {_duration(carried_h)} to the time of the fix, {how}."
    if hours > _LONGEST_RUN_H:
        yield f"One fix is made of sights that span {span}. Check their dates, or put them in separate rounds."


def _duration(hours: float) -> str:
    return f"{hours:.1f} hours" if hours < 48 else f"{hours / 24:,.0f} days"


def _on_the_dr(solution: Solution, dr: Position) -> Iterator[str]:
    answers = [solution.fit, *([solution.mirror] if solution.is_ambiguous and solution.mirror else [])]

    def off_nm(place: Position) -> float:
        if solution.is_line:
            return min(map(abs, solution.fit.problem.misses_nm(solution.fit.chosen, place)))
        return min(arc_between(place, each.position)[0] for each in answers)

    if off_nm(dr) <= _FAR_FROM_DR_NM:
        return
    advice = "Check the DR, the date and the time."
    for names, turned in (
        ("N and S", Position(-dr.latitude, dr.longitude)),
        ("E and W", Position(dr.latitude, -dr.longitude)),
    ):
        if not solution.is_line and off_nm(turned) < min(_FAR_FROM_DR_NM, off_nm(dr) / 4):
            advice = f"The DR would fit with {names} exchanged."
    what = "line" if solution.is_line else "nearer crossing" if solution.is_ambiguous else "fix"
    yield f"The {what} is {off_nm(dr):,.0f} nm from the DR. {advice}"


def _on_agreement(screening: Screening) -> Iterator[str]:
    fit = screening.solution.fit
    count = len(fit.chosen)
    if screening.finding == "contradictory":
        yield (
            f"These {count} sights disagree, and cannot say which of them is wrong, so there is no fix. "
            "Check each entry, or take another sight."
        )
        if count <= _MOST_ALTERNATIVES and (moves := list(_reconciling_moves(fit))):
            yield f"Any one of these would reconcile them: {'; '.join(moves)}."
    elif screening.finding == "loose":
        yield "The sights agree less well than usual, and the stated error is widened to match. Take another."
    elif screening.finding == "common_error":
        size = common_error_arcmin(fit)
        amount = f" of {size:+.1f}′" if size is not None else ""
        yield f"The sights share a large error{amount}. Check the index correction, its sign, and the height of eye."
    elif screening.finding == "current":
        yield "The sights do not fit the given run, so a strong current is allowed for. Check the course and speed."
    elif screening.finding == "scattered":
        scatter = fit.problem.errors.sigma_arcmin * (fit.chi_square / fit.freedom) ** 0.5
        yield f"The sights scatter by {scatter:.1f}′, more than is expected. The stated error is widened to match."
    if screening.finding == "blunders" and any(
        set(fit.chosen) - set(each.chosen) for each in screening.rivals
    ):
        yield "The blunder could instead be in another sight. One more sight would settle it."


def _reconciling_moves(fit: Adjustment) -> Iterator[str]:
    """Of three lines or two, any one that the others check can be moved to meet them."""
    for index, miss_nm, redundancy in zip(
        fit.chosen, fit.misses_nm.tolist(), fit.redundancy.tolist(), strict=True
    ):
        line = fit.problem.lines[index]
        if redundancy > _BLIND_REDUNDANCY and line.is_altitude:
            yield f"{line.label} about {abs(miss_nm / redundancy):.0f}′ {'lower' if miss_nm > 0 else 'higher'}"


def _on_geometry(solution: Solution) -> Iterator[str]:
    fit = solution.fit
    if solution.is_line:
        what = (
            "One line"
            if len(fit.chosen) == 1
            else "These lines barely cross. Together they are one line, which"
        )
        yield f"{what} is not a fix.{_what_a_line_checks(solution)}"
    elif solution.is_ambiguous and solution.mirror:
        apart_nm = arc_between(fit.position, solution.mirror.position)[0]
        yield (
            f"The lines cross at two places {apart_nm:,.0f} nm apart, with nothing to choose between them. "
            "Give a closer DR, or take another body."
        )
    else:
        if solution.cut_deg < POOR_CUT_DEG:
            yield f"The lines cut at only {solution.cut_deg:.0f}°, so the position is poor along them."
        if fit.freedom == 0:
            yield "Two lines cannot show a blunder. A third would check them."
        elif solution.spare_runs <= 0:
            yield "Repeated sights cannot show a wrong limb or body that they share. Another body would check them."
        elif unchecked := solution.unchecked(_BLIND_REDUNDANCY):
            names = " or ".join(dict.fromkeys(fit.problem.lines[run[0]].label for run in unchecked))
            where = (
                "any one of these lines" if len(unchecked) == len(solution.runs) else f"the line of {names}"
            )
            yield f"A blunder in {where} would pass unseen. One more line would check it."


def _what_a_line_checks(solution: Solution) -> str:
    fit = solution.fit
    if fit.anchor is None or not solution.is_placed:
        return ""
    northward = abs(cos(radians(fit.problem.lines[fit.chosen[0]].measure(fit.position)[1])))
    if northward > 0.95:
        return " It gives the latitude."
    return (
        " It gives the longitude." if northward < 0.3 else " It tells only how far off the ship is across it."
    )
