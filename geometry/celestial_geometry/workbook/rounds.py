"""What the hand-drawn fixes share: the time of the fix, the run to it, and the cut."""

from collections.abc import Sequence
from datetime import datetime

from ..fix.observations import HandLine
from ..fix.run import Run
from ..position import Position
from ..sight import Sight

Timed = Sequence[Sight | HandLine]


def time_of_fix(observations: Timed, at: datetime | None = None) -> datetime | None:
    return at or max((each.time for each in observations if each.time), default=None)


def advanced(position: Position, run: Run, start: datetime | None, end: datetime | None) -> Position:
    """What has no time is taken at the time of the fix."""
    return run.carry(position, start, end) if start and end else position


def ship_at_each(observations: Timed, fix: Position, run: Run, at: datetime | None = None) -> list[Position]:
    time = time_of_fix(observations, at)
    return [advanced(fix, run, time, each.time) for each in observations]
