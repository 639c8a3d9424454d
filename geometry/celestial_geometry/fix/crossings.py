"""Where two circles on the sphere cross, in closed form."""

from math import acos, cos, degrees, radians, sin

from ..position import Position, arc_between, arc_destination


def circle_crossings(
    centre: Position, radius_deg: float, other_centre: Position, other_radius_deg: float
) -> tuple[Position, ...]:
    """Both crossings, or none. The first lies to the right of the way from `centre` to `other_centre`."""
    crossings, do_meet = crossings_or_nearest(centre, radius_deg, other_centre, other_radius_deg)
    return crossings if do_meet else ()


def crossings_or_nearest(
    centre: Position, radius_deg: float, other_centre: Position, other_radius_deg: float
) -> tuple[tuple[Position, Position], bool]:
    """As above, and whether they meet. If not, both points are the first circle's nearest to the other."""
    apart_nm, bearing_deg = arc_between(centre, other_centre)
    apart, radius = radians(apart_nm / 60), radians(radius_deg)
    numerator = cos(radians(other_radius_deg)) - cos(radius) * cos(apart)
    denominator = sin(radius) * sin(apart)
    do_meet = denominator > 1e-15 and abs(numerator) <= denominator * (1 + 1e-12)
    cosine = numerator / denominator if denominator > 1e-15 else 1.0
    turn_deg = degrees(acos(max(-1.0, min(1.0, cosine))))
    right = arc_destination(centre, bearing_deg + turn_deg, 60 * radius_deg)
    left = arc_destination(centre, bearing_deg - turn_deg, 60 * radius_deg)
    return (right, left), do_meet
