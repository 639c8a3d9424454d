"""The fix from bodies near the zenith, whose circles are small enough to draw whole."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

import numpy as np

from ..errors import NavigationError
from ..fix.arcs import WHOLE_CIRCLE_ABOVE_DEG
from ..fix.crossings import circle_crossings
from ..fix.find import find_fix
from ..fix.run import Run
from ..position import Position, arc_between, offset_between, offset_position
from ..sight import Observations, Sight
from .plotting_sheet import TEXTBOOK_ERRORS
from .rounds import advanced, time_of_fix

_LOWEST_DEG = 80.0


@dataclass(frozen=True, slots=True)
class WholeCircle:
    """`centre` is the body's geographical position, advanced for the run to the time of the fix."""

    body: str
    ho_deg: float
    geographical_position: Position
    centre: Position
    radius_nm: float


@dataclass(frozen=True, slots=True)
class HighAltitudeFix:
    """`crossings` holds both of each pair of circles that meet, the one nearer the DR first.

    `position` is the mean of those nearer ones. `exact` is `find_fix`'s, which moves no circle rigidly.
    Each is None if nothing chooses between the crossings.
    """

    time: datetime | None
    circles: tuple[WholeCircle, ...]
    crossings: dict[tuple[int, int], tuple[Position, ...]]
    position: Position | None
    exact: Position | None
    warnings: tuple[str, ...]


def high_altitude_fix(
    sights: Sequence[Sight],
    dr: Position | None = None,
    run: Run | None = None,
    at: datetime | None = None,
    dut1_s: float = 0.0,
) -> HighAltitudeFix:
    """As it is done with dividers, for sights above 80°: at `at`, or else at the time of the last sight."""
    if len(sights) < 2:
        raise NavigationError("A fix needs two or more circles.", "sight")
    observed, time = Observations(sights, dut1_s), time_of_fix(sights, at)
    if (lowest_deg := observed.ho_deg.min()) < _LOWEST_DEG:
        raise NavigationError(
            f"At {lowest_deg:.0f}° the circle is too large to draw whole. Use the plotting sheet.", "sight"
        )
    circles = []
    for index, sight in enumerate(sights):
        below, ho_deg = observed.places[index].geographical_position, observed.ho_deg.item(index)
        centre = advanced(below, run or Run(), sight.time, time)
        circles.append(WholeCircle(sight.body, ho_deg, below, centre, 60 * (90 - ho_deg)))
    crossings, warnings = _crossings(circles)
    fix = find_fix(sights, dr=dr, run=run, at=time, errors=TEXTBOOK_ERRORS, dut1_s=dut1_s)
    position = None
    if near := dr or fix.position:
        for pair, both in crossings.items():
            crossings[pair] = tuple(sorted(both, key=lambda each: arc_between(near, each)[0]))
        first, *_ = nearer = [both[0] for both in crossings.values()]
        position = offset_position(first, *np.mean([offset_between(first, each) for each in nearer], axis=0))
    if lowest_deg < WHOLE_CIRCLE_ABOVE_DEG:
        warnings.append("Below 87° a circle drawn with dividers on a Mercator chart is not true.")
    return HighAltitudeFix(
        time, tuple(circles), crossings, position, fix.position, (*warnings, *fix.warnings)
    )


def _crossings(circles: list[WholeCircle]) -> tuple[dict[tuple[int, int], tuple[Position, ...]], list[str]]:
    crossings, warnings = {}, []
    for (one, first), (other, second) in combinations(enumerate(circles), 2):
        if both := circle_crossings(first.centre, first.radius_nm / 60, second.centre, second.radius_nm / 60):
            crossings[one, other] = both
        else:
            apart_nm = arc_between(first.centre, second.centre)[0]
            warnings.append(
                f"Circles {one + 1} and {other + 1} do not meet: their radii are {first.radius_nm:.1f} and "
                f"{second.radius_nm:.1f} nm, and their centres {apart_nm:.1f} nm apart."
            )
    if not crossings:
        raise NavigationError(warnings[0], "sight")
    return crossings, warnings
