"""Places on the navigator's sphere, where a minute of arc is a mile."""

from dataclasses import dataclass
from math import atan2, cos, degrees, hypot, isfinite, radians, sin

from .angles import wrap_180, wrap_360
from .errors import NavigationError

METRES_PER_NM = 1852.0


@dataclass(frozen=True, slots=True)
class Position:
    """Geodetic latitude and longitude in degrees, north and east positive."""

    latitude: float
    longitude: float

    def __post_init__(self) -> None:
        if not -90.0 <= self.latitude <= 90.0:
            raise NavigationError(f"Latitude {self.latitude:g}° is not between 90°S and 90°N.", "latitude")
        if not isfinite(self.longitude):
            raise NavigationError(f"Longitude {self.longitude:g} is not a number of degrees.", "longitude")
        if abs(self.longitude) > 180.0:
            object.__setattr__(self, "longitude", wrap_180(self.longitude))


def arc_between(start: Position, end: Position) -> tuple[float, float]:
    """Great-circle distance in minutes of arc (miles, within 0.6%) and the true bearing at `start`."""
    lat, end_lat = radians(start.latitude), radians(end.latitude)
    dlon = radians(end.longitude - start.longitude)
    north = cos(lat) * sin(end_lat) - sin(lat) * cos(end_lat) * cos(dlon)
    east = cos(end_lat) * sin(dlon)
    up = sin(lat) * sin(end_lat) + cos(lat) * cos(end_lat) * cos(dlon)
    return 60.0 * degrees(atan2(hypot(north, east), up)), wrap_360(degrees(atan2(east, north)))


def arc_destination(start: Position, bearing_deg: float, distance_nm: float) -> Position:
    """The end of a great-circle arc of `distance_nm` minutes that leaves `start` on a true bearing."""
    lat, bearing, arc = radians(start.latitude), radians(bearing_deg), radians(distance_nm / 60.0)
    outward = cos(lat) * cos(arc) - sin(lat) * sin(arc) * cos(bearing)
    east = sin(arc) * sin(bearing)
    polar = sin(lat) * cos(arc) + cos(lat) * sin(arc) * cos(bearing)
    return Position(
        degrees(atan2(polar, hypot(outward, east))), start.longitude + degrees(atan2(east, outward))
    )


def offset_between(start: Position, end: Position) -> tuple[float, float]:
    """Miles north and east of `start`, on the azimuthal equidistant plane about it."""
    distance_nm, bearing_deg = arc_between(start, end)
    return distance_nm * cos(radians(bearing_deg)), distance_nm * sin(radians(bearing_deg))


def offset_position(start: Position, north_nm: float, east_nm: float) -> Position:
    """The inverse of `offset_between`."""
    return arc_destination(start, degrees(atan2(east_nm, north_nm)), hypot(north_nm, east_nm))
