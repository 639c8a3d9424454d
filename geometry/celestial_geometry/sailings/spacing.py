"""Where to put the waypoints, given that the legs between them are drawn and steered as rhumb lines."""

from dataclasses import dataclass
from math import ceil, cos, floor, isfinite, pi

from ..errors import NavigationError
from .geodesic import SAME_PLACE_NM, GreatCircle, TrackPoint, farthest, great_circle
from .rhumb_line import RhumbLine

MOST_WAYPOINTS = 2000
_SMALLEST = {"every_nm": 0.01, "every_lon_deg": 0.01, "within_nm": 0.01}
_FIELDS = {"every_lon_deg": "every_lon"}
# Crowded toward the ends, where a leg that passes near a pole strays most.
_SAMPLED_FRACTIONS = tuple((1 - cos(pi * step / 16)) / 2 for step in range(1, 16))
# Sampling can miss the very top of the bulge.
_SAMPLING_MARGIN = 0.96

Section = GreatCircle | RhumbLine


@dataclass(frozen=True, slots=True)
class Spacing:
    """A waypoint every so many miles, or on each meridian that is a multiple of so many degrees.

    With neither, just enough that no rhumb leg strays more than `within_nm` from the great circle.
    """

    every_nm: float | None = None
    every_lon_deg: float | None = None
    within_nm: float = 1.0

    def __post_init__(self) -> None:
        if self.every_nm is not None and self.every_lon_deg is not None:
            raise NavigationError("Space the waypoints by miles or by longitude, not both.", "every_lon")
        for name, smallest in _SMALLEST.items():
            value = getattr(self, name)
            if value is not None and not (isfinite(value) and value >= smallest):
                raise NavigationError(f"The spacing must be at least {smallest}.", _FIELDS.get(name, name))

    def check_count(self, count: float) -> None:
        """Refuse a spacing that makes too many waypoints."""
        if count > MOST_WAYPOINTS:
            field = "every_nm" if self.every_nm else "every_lon" if self.every_lon_deg else "within_nm"
            raise NavigationError(
                f"A route has at most {MOST_WAYPOINTS:,} waypoints; space them more widely.", field
            )


def points_between(section: Section, spacing: Spacing, run_nm: float) -> list[TrackPoint]:
    """The waypoints inside a section, in order. `run_nm` has been sailed since the last point given."""
    if spacing.every_nm:
        spacing.check_count(section.distance_nm / spacing.every_nm)
        counts = range(
            ceil(run_nm / spacing.every_nm), floor((run_nm + section.distance_nm) / spacing.every_nm) + 1
        )
        points = [section.point_at(count * spacing.every_nm - run_nm) for count in counts]
    elif spacing.every_lon_deg:
        points = _on_meridians(section, spacing, spacing.every_lon_deg)
    elif isinstance(section, RhumbLine):
        points = _along_parallel(section, spacing)
    else:
        points = [] if section.is_meridian else _fewest(section, spacing)
    return [each for each in points if SAME_PLACE_NM < each.distance_nm < section.distance_nm - SAME_PLACE_NM]


def stray_nm(leg: RhumbLine) -> float:
    """The farthest that a rhumb leg gets from the great circle between its ends."""
    if leg.distance_nm < 2 * SAME_PLACE_NM:
        return 0.0
    chord = great_circle(leg.start, leg.end, sphere=leg.sphere)
    return max(
        chord.distance_off_nm(leg.point_at(fraction * leg.distance_nm).position)
        for fraction in _SAMPLED_FRACTIONS
    )


def _on_meridians(section: Section, spacing: Spacing, every_deg: float) -> list[TrackPoint]:
    most = floor(180 / every_deg + 1e-9)
    meridians = {round(count * every_deg, 9) for count in range(-most, most + 1)} - {-180.0}
    points = []
    for longitude in meridians:
        if crossing := section.meridian_crossing(longitude):
            points.append(crossing)
            spacing.check_count(len(points))
    return sorted(points, key=lambda point: point.distance_nm)


def _along_parallel(parallel: RhumbLine, spacing: Spacing) -> list[TrackPoint]:
    """Equal legs: Signal K steers a great circle to each waypoint, which on a long leg would pass the limit."""
    count = 1
    while True:
        leg_nm = parallel.distance_nm / count
        first = RhumbLine.between(parallel.start, parallel.point_at(leg_nm).position, parallel.sphere)
        if stray_nm(first) <= spacing.within_nm * _SAMPLING_MARGIN:
            return [parallel.point_at(at * leg_nm) for at in range(1, count)]
        count += 1
        spacing.check_count(count)


def _fewest(circle: GreatCircle, spacing: Spacing) -> list[TrackPoint]:
    # Always worked from the same end, so that the way home has the same waypoints.
    backward = (circle.start.latitude, circle.start.longitude) > (circle.end.latitude, circle.end.longitude)
    whole_nm = circle.distance_nm

    def point(distance_nm: float) -> TrackPoint:
        return circle.point_at(whole_nm - distance_nm if backward else distance_nm)

    def fits(from_nm: float, to_nm: float) -> bool:
        leg = RhumbLine.between(point(from_nm).position, point(to_nm).position, circle.sphere)
        return stray_nm(leg) <= spacing.within_nm * _SAMPLING_MARGIN

    def longest_from(from_nm: float) -> float:
        length_nm = spacing.within_nm
        while from_nm + 4 * length_nm < whole_nm and fits(from_nm, from_nm + 4 * length_nm):
            length_nm *= 4
        limit_nm = min(from_nm + 4 * length_nm, whole_nm)
        return farthest(lambda nm: fits(from_nm, nm), from_nm + length_nm, limit_nm, length_nm / 100)

    marks_nm = [0.0]
    while not fits(marks_nm[-1], whole_nm):
        marks_nm.append(longest_from(marks_nm[-1]))
        spacing.check_count(len(marks_nm))
    if len(marks_nm) > 1:
        # Share out the last two legs, so that the route does not end in a stub.
        middle_nm = (marks_nm[-2] + whole_nm) / 2
        if middle_nm < marks_nm[-1] and fits(middle_nm, whole_nm):
            marks_nm[-1] = middle_nm
    return sorted(map(point, marks_nm[1:]), key=lambda each: each.distance_nm)
