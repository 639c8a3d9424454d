"""A round of observations, worked to a fix: lines, screening, diagnosis, and the test of GNSS."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from itertools import combinations

from ..errors import NavigationError
from ..position import Position, arc_between
from .adjustment import Problem
from .bursts import repeats
from .dates import misdated
from .diagnosis import Diagnosis
from .ellipse import ErrorModel
from .extras import common_error_arcmin, set_and_drift, sight_runs
from .lines import Line, lines_of
from .observations import HandLine, Observation, Transit
from .remarks import doubts_about_the_run, remarks
from .result import Fix, FixKind, LineOfPosition
from .run import Run, carried
from .screening import Screening, screen
from .seeds import pair_crossings
from .solution import POOR_CUT_DEG, Hints, solve
from .suspects import UNCHECKED_REDUNDANCY, diagnoses

_FURTHEST_CARRIED_DAYS = 30
_DR_IN_DOUBT_NM = 120.0

Whereabouts = Position | Sequence[Position | None] | None
"""One position at the time of the fix, or one for each observation at its own time."""


def find_fix(
    observations: Sequence[Observation],
    *,
    dr: Whereabouts = None,
    gnss: Whereabouts = None,
    run: Run | None = None,
    at: datetime | None = None,
    errors: ErrorModel | None = None,
    dut1_s: float = 0.0,
    excluded: Collection[int] = (),
    rounds: Sequence[int] | None = None,
    choice: Position | None = None,
) -> Fix:
    """The position at `at`, or else at the time of the last line that is used.

    The DR, or `choice` before it, only chooses between crossings; GNSS is only compared. Neither moves
    the fix. Lines whose indexes are `excluded` are reduced but not used. Observations with the same
    number in `rounds` share a common error; by default all do.
    """
    for name, given in (("dr", dr), ("gnss", gnss), ("rounds", rounds)):
        if isinstance(given, Sequence) and len(given) != len(observations):
            raise NavigationError(f"{name} needs one entry for each observation.", name)
    if not observations:
        return Fix("none", at, ())
    round_numbers = {each: number for number, each in enumerate(dict.fromkeys(rounds or [0]))}
    work = _Work(
        observations,
        [round_numbers[each] for each in rounds] if rounds else [0] * len(observations),
        [index for index in range(len(observations)) if index not in excluded],
        *(dr, gnss, choice, run or Run(), at, errors or ErrorModel(), dut1_s),
    )
    times = [each.time for each in observations if each.time]
    if (
        at
        and run
        and times
        and min(abs(at - time) for time in times) > timedelta(days=_FURTHEST_CARRIED_DAYS)
    ):
        raise NavigationError(
            f"The time of the fix is more than {_FURTHEST_CARRIED_DAYS} days from the sights: no run holds so long.",
            "at",
        )
    roughly = _any_of(dr)
    fix = work.fix(lines_of(observations, dut1_s, roughly))
    if fix.position and any(isinstance(each, Transit) for each in observations):
        # A transit's time, and so its declination, follows from the longitude that was just found.
        fix = work.fix(lines_of(observations, dut1_s, fix.position))
    return fix


def _any_of(given: Whereabouts) -> Position | None:
    return next(filter(None, given), None) if isinstance(given, Sequence) else given


class _Known:
    """Positions given at some times, carried by the run to any other."""

    def __init__(self, given: Whereabouts, problem: Problem, trusted: Sequence[int]) -> None:
        self._run, self._own = (
            problem.run,
            given if isinstance(given, Sequence) else [None] * len(problem.lines),
        )
        self._times_s = problem.times_s
        if isinstance(given, Position):
            self._known = [(problem.time_s, given)]
        else:
            # A position beside a blundered time is used only if there is no other.
            placed = [index for index, each in enumerate(self._own) if each]
            indexes = [index for index in trusted if self._own[index]] or placed
            timed = {problem.times_s[index]: position for index in indexes if (position := self._own[index])}
            self._known = sorted(timed.items())

    def nearest(self, time_s: float) -> tuple[float, Position] | None:
        after = bisect_left(self._known, time_s, key=lambda known: known[0])
        return min(
            self._known[max(after - 1, 0) : after + 1], key=lambda known: abs(known[0] - time_s), default=None
        )

    def at(self, time_s: float) -> Position | None:
        known = self.nearest(time_s)
        return carried(self._run, known[1], known[0], time_s) if known else None

    def moved_nm(self, chosen: Collection[int]) -> float:
        """From the first to the last of these lines' own positions."""
        own = [
            position
            for index in sorted(chosen, key=self._times_s.__getitem__)
            if (position := self._own[index])
        ]
        return arc_between(own[0], own[-1])[0] if own else 0.0

    def of_line(self, index: int) -> Position | None:
        return self._own[index] or self.at(self._times_s[index])


@dataclass(frozen=True)
class _Work:
    observations: Sequence[Observation]
    rounds: Sequence[int]
    chosen: Sequence[int]
    dr: Whereabouts
    gnss: Whereabouts
    choice: Position | None
    run: Run
    at: datetime | None
    errors: ErrorModel
    dut1_s: float

    def fix(self, lines: Sequence[Line]) -> Fix:
        problem, dr, gnss, hints = self._posed(lines, self.chosen or range(len(lines)))
        if not self.chosen:
            results = self._line_results(problem, None, {}, dr, gnss)
            warnings = ("Every sight of this round is switched off.",)
            time, dr_now = self._time(problem), dr.at(problem.time_s)
            return Fix("none", time, results, dr=dr_now, warnings=warnings, _problem=problem)
        copies = repeats(lines, self.chosen)
        distinct = [index for index in self.chosen if index not in copies]
        wrong_day = misdated(problem, distinct, hints, self.dut1_s)
        believed = [index for index in distinct if index not in wrong_day]
        problem, dr, gnss, hints = self._posed(lines, believed) if wrong_day else (problem, dr, gnss, hints)
        if len(believed) < 3 and wrong_day:
            # Two lines are too few to put a third in the wrong.
            whole = solve(problem, distinct, hints)
            screening = Screening("contradictory", whole, whole.fit.covariance)
        else:
            screening = _screened(problem, believed, hints, gnss.at(problem.time_s))
        if len(screening.solution.fit.chosen) < len(believed):
            # The fix's time, DR and GNSS must not come from a sight that was set aside.
            first_posed = (problem.time_s, hints)
            problem, dr, gnss, hints = self._posed(lines, screening.solution.fit.chosen)
            if (problem.time_s, hints) != first_posed:
                screening = _screened(problem, believed, hints, gnss.at(problem.time_s))
        known = {index: Diagnosis("unknown", f"{lines[index].label} is entered twice.") for index in copies}
        return self._described(screening, known | wrong_day, hints, dr, gnss)

    def _posed(self, lines: Sequence[Line], trusted: Sequence[int]) -> tuple[Problem, _Known, _Known, Hints]:
        times_s = [time_s for index in trusted if (time_s := lines[index].time_s) is not None]
        time_s = self.at.timestamp() if self.at else max(times_s, default=0.0)
        problem = Problem(lines, self.rounds, time_s, self.run, self.errors)
        dr, gnss = _Known(self.dr, problem, trusted), _Known(self.gnss, problem, trusted)
        chooser = self.choice or dr.at(time_s)
        return problem, dr, gnss, Hints(chooser, chooser or gnss.at(time_s))

    def _time(self, problem: Problem) -> datetime | None:
        is_timed = self.at or any(line.time_s is not None for line in problem.lines)
        return datetime.fromtimestamp(problem.time_s, UTC) if is_timed else None

    def _described(
        self, screening: Screening, known: dict[int, Diagnosis], hints: Hints, dr: _Known, gnss: _Known
    ) -> Fix:
        """`known` holds what was found wrong before the screening."""
        solution, fit = screening.solution, screening.solution.fit
        problem, used = fit.problem, set(fit.chosen)
        kind = _kind(screening)
        set_aside = [index for index in self.chosen if index not in used]
        dr_now, gnss_now = dr.at(problem.time_s), gnss.at(problem.time_s)
        found = known
        if used.isdisjoint(known):
            unexplained = [index for index in set_aside if index not in known]
            found = diagnoses(screening, unexplained, hints, gnss_now, self.dut1_s) | known
        doubts = list(
            doubts_about_the_run(fit, {"DR": dr.moved_nm(used), "GNSS position": gnss.moved_nm(used)})
        )
        results = self._line_results(problem, screening, found, dr, gnss)
        is_fix = kind == "fix"
        fix = Fix(
            kind,
            self._time(problem),
            results,
            position=fit.position if is_fix else None,
            ellipse95=screening.covariance.ellipse95() if is_fix else None,
            candidates=_candidates(screening, hints),
            dr=dr_now,
            is_checked=is_fix and not doubts and _is_checked(screening),
            common_error_arcmin=common_error_arcmin(fit) if is_fix else None,
            set_and_drift=set_and_drift(fit) if kind in ("fix", "contradictory") else None,
            runs=sight_runs(problem, results) if solution.is_placed else (),
            warnings=(*remarks(screening, set_aside, found, dr_now), *doubts),
            _problem=problem,
            _screening=screening,
        )
        if gnss_now is None or (nearest := gnss.nearest(problem.time_s)) is None:
            return fix
        carried_h = abs(nearest[0] - problem.time_s) / 3600
        if self.at and problem.has_current and carried_h > 0.01:
            # One current carries both the fix and GNSS to `at`, so it must not widen what is allowed.
            then = replace(self, at=datetime.fromtimestamp(nearest[0], UTC)).fix(problem.lines).gnss
            return replace(fix, gnss=then and replace(then, position=gnss_now))
        return replace(fix, gnss=fix.check(gnss_now, self.errors.drift_sigma_kn * carried_h))

    def _line_results(
        self,
        problem: Problem,
        screening: Screening | None,
        found: dict[int, Diagnosis],
        dr: _Known,
        gnss: _Known,
    ) -> tuple[LineOfPosition, ...]:
        every = range(len(problem.lines))
        kind = _kind(screening) if screening else "none"
        used = set(screening.solution.fit.chosen if screening else ())
        ships: Sequence[Position | None] = [None] * len(every)
        if screening and screening.solution.is_placed and kind in ("fix", "line"):
            ships = problem.ship_at(every, screening.solution.fit.position)
        results = []
        for index, line, given, ship in zip(every, problem.lines, self.observations, ships, strict=True):
            own_place = given.ap if isinstance(given, HandLine) else None
            place = dr.of_line(index) or own_place or (ship if kind == "fix" else None) or gnss.of_line(index)
            residual = line.measure(ship)[0] if ship and (kind == "fix" or len(used) > 1) else None
            results.append(_line_result(line, place, residual, index in used, found.get(index)))
        return tuple(results)


def _screened(problem: Problem, chosen: Sequence[int], hints: Hints, gnss: Position | None) -> Screening:
    """A DR that is far out gives a run of sights the wrong slope. GNSS may then keep a sight, but never remove one."""
    screening = screen(problem, chosen, hints)
    is_disputed = gnss and hints.dr and arc_between(gnss, hints.dr)[0] > _DR_IN_DOUBT_NM
    if is_disputed and screening.solution.is_line and screening.finding != "sound":
        at_gnss = solve(problem, chosen, Hints(hints.dr, gnss))
        if at_gnss.is_line and at_gnss.is_sound:
            return Screening("sound", at_gnss, at_gnss.fit.covariance)
    return screening


def _line_result(
    line: Line, place: Position | None, residual: float | None, used: bool, diagnosis: Diagnosis | None
) -> LineOfPosition:
    time = None if line.time_s is None else datetime.fromtimestamp(line.time_s, UTC)
    if place is None:
        ho_deg = line.ho_deg(Position(0.0, 0.0), 0.0) if line.sight else None
        return LineOfPosition(line.label, time, None, ho_deg, None, None, None, residual, used, diagnosis)
    intercept_nm, zn_deg, _ = line.measure(place)
    ho_deg = line.ho_deg(place, zn_deg) if line.sight else None
    hc_deg = None if ho_deg is None else ho_deg - intercept_nm / 60
    return LineOfPosition(
        line.label, time, place, ho_deg, hc_deg, zn_deg, intercept_nm, residual, used, diagnosis
    )


def _kind(screening: Screening) -> FixKind:
    if screening.finding == "contradictory":
        return "contradictory"
    if screening.solution.is_line:
        return "line"
    return "ambiguous" if screening.solution.is_ambiguous else "fix"


def _is_checked(screening: Screening) -> bool:
    solution = screening.solution
    return (
        screening.finding in ("sound", "blunders")
        # Of four lines with two blunders, three meet by chance too often.
        and solution.spare_runs > (screening.finding == "blunders")
        and not screening.rivals
        and solution.cut_deg >= POOR_CUT_DEG
        and not solution.unchecked(UNCHECKED_REDUNDANCY / 2)
    )


def _candidates(screening: Screening, hints: Hints) -> tuple[Position, ...]:
    solution, fit = screening.solution, screening.solution.fit
    if screening.finding != "contradictory":
        return (fit.position, solution.mirror.position) if solution.is_ambiguous and solution.mirror else ()
    if screening.rivals:
        return tuple(each.position for each in screening.rivals if each.anchor is None)
    firsts = sorted(run[0] for run in solution.runs)
    if solution.is_line or len(firsts) != 3:
        return ()
    near = hints.dr or fit.position
    return tuple(
        min(pair_crossings(fit.problem, *pair), key=lambda corner: arc_between(near, corner)[0])
        for pair in combinations(firsts, 2)
    )
