"""Sights that are not independent of one another: a row entered twice, and a run of one body."""

from collections.abc import Iterable, Sequence

from .lines import Line

_LONGEST_PAUSE_S = 600.0


def repeats(lines: Sequence[Line], chosen: Iterable[int]) -> set[int]:
    """Each line that is an exact copy of an earlier one, and so no further evidence."""
    seen, copies = set(), set()
    for index in chosen:
        line = lines[index]
        reading = (line.time_s, line.centre.latitude, line.centre.longitude, line.altitude_deg)
        if reading in seen:
            copies.add(index)
        seen.add(reading)
    return copies


def bursts(lines: Sequence[Line], chosen: Iterable[int]) -> list[list[int]]:
    """The lines in runs of one body, each in order of time. A run shares a wrong limb or a wrong name."""
    runs: list[list[int]] = []
    timed = []
    for index in chosen:
        line = lines[index]
        if line.sight and line.sight.place is None and line.time_s is not None:
            timed.append((line.label, line.time_s, index))
        else:
            runs.append([index])
    previous = ("", 0.0)
    for label, time_s, index in sorted(timed):
        if label != previous[0] or time_s - previous[1] > _LONGEST_PAUSE_S:
            runs.append([])
        runs[-1].append(index)
        previous = (label, time_s)
    return runs
