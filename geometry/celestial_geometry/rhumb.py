"""Rhumb lines on WGS84, with a mile of 1,852 m, or on the textbook sphere.

Meridian distance is Helmert's series in the third flattening, good to a micrometre.
"""

from math import asinh, atan2, atanh, copysign, cos, degrees, hypot, pi, radians, sin, sqrt, tan

from .angles import wrap_180, wrap_360
from .errors import NavigationError
from .position import METRES_PER_NM, Position, offset_between

FLATTENING = 1 / 298.257223563
EQUATORIAL_RADIUS_M = 6378137.0
# Below this change of latitude the ratio of two differences loses more than the mid-latitude value does.
_SMALL_DLAT_RAD = 1e-6


class _Earth:
    """Meridian distance and meridional parts of one ellipsoid; angles in radians, lengths in miles."""

    def __init__(self, radius_nm: float, flattening: float) -> None:
        n = flattening / (2 - flattening)
        self._radius_nm = radius_nm
        self._eccentricity = sqrt(flattening * (2 - flattening))
        self._mean_radius_nm = radius_nm / (1 + n) * (1 + n**2 / 4 + n**4 / 64)
        self._forward = (
            -3 * n / 2 + 9 * n**3 / 16,
            15 * n**2 / 16 - 15 * n**4 / 32,
            -35 * n**3 / 48,
            315 * n**4 / 512,
        )
        self._inverse = (
            3 * n / 2 - 27 * n**3 / 32,
            21 * n**2 / 16 - 55 * n**4 / 32,
            151 * n**3 / 96,
            1097 * n**4 / 512,
        )
        self.quadrant_nm = self._mean_radius_nm * pi / 2

    def meridian_nm(self, lat: float) -> float:
        return self._mean_radius_nm * _add_series(lat, self._forward)

    def latitude_at(self, meridian_nm: float) -> float:
        return _add_series(meridian_nm / self._mean_radius_nm, self._inverse)

    def mean_parallel_radius_nm(self, lat: float, other_lat: float) -> float:
        """Miles of departure for a radian of longitude along a rhumb line between two latitudes."""
        if abs(other_lat - lat) < _SMALL_DLAT_RAD:
            middle = (lat + other_lat) / 2
            return self._radius_nm * cos(middle) / sqrt(1 - (self._eccentricity * sin(middle)) ** 2)
        northing_nm = self.meridian_nm(other_lat) - self.meridian_nm(lat)
        return northing_nm / (self._isometric(other_lat) - self._isometric(lat))

    def _isometric(self, lat: float) -> float:
        return asinh(tan(lat)) - self._eccentricity * atanh(self._eccentricity * sin(lat))


def _add_series(angle: float, terms: tuple[float, float, float, float]) -> float:
    second, fourth, sixth, eighth = terms
    return (
        angle
        + second * sin(2 * angle)
        + fourth * sin(4 * angle)
        + sixth * sin(6 * angle)
        + eighth * sin(8 * angle)
    )


_WGS84 = _Earth(EQUATORIAL_RADIUS_M / METRES_PER_NM, FLATTENING)
_SPHERE = _Earth(10800 / pi, 0.0)


def rhumb_destination(
    start: Position, course_deg: float, distance_nm: float, *, sphere: bool = False
) -> Position:
    """Where a steady true course leads. A negative distance runs back; passing a pole is an error."""
    if distance_nm == 0:
        return start
    earth = _SPHERE if sphere else _WGS84
    lat, course = radians(start.latitude), radians(course_deg)
    meridian_nm = earth.meridian_nm(lat) + distance_nm * cos(course)
    if abs(meridian_nm) > earth.quadrant_nm + 1e-9:
        raise NavigationError(
            f"A steady course of {course_deg:g}° reaches the pole in less than {abs(distance_nm):g} nm.",
            "distance_nm",
        )
    end_lat = earth.latitude_at(meridian_nm)
    if abs(end_lat) >= pi / 2:
        return Position(copysign(90.0, end_lat), start.longitude)
    if abs(start.latitude) == 90:
        return Position(degrees(end_lat), start.longitude)
    dlon = distance_nm * sin(course) / earth.mean_parallel_radius_nm(lat, end_lat)
    return Position(degrees(end_lat), start.longitude + degrees(dlon))


def rhumb_between(start: Position, end: Position, *, sphere: bool = False) -> tuple[float, float]:
    """Distance in miles and true course of the shortest rhumb line. To or from a pole it is the meridian."""
    earth = _SPHERE if sphere else _WGS84
    lat, end_lat = radians(start.latitude), radians(end.latitude)
    northing_nm = earth.meridian_nm(end_lat) - earth.meridian_nm(lat)
    departure_nm = 0.0
    if 90 not in (abs(start.latitude), abs(end.latitude)):
        dlon = radians(wrap_180(end.longitude - start.longitude))
        departure_nm = dlon * earth.mean_parallel_radius_nm(lat, end_lat)
    return hypot(northing_nm, departure_nm), wrap_360(degrees(atan2(departure_nm, northing_nm)))


def sightline_between(start: Position, end: Position) -> tuple[float, float]:
    """Distance in miles and true bearing on WGS84 of a point that is near enough to see."""
    north_nm, east_nm = offset_between(start, end)
    squared_eccentricity = FLATTENING * (2 - FLATTENING)
    shrink = 1 - squared_eccentricity * sin(radians(start.latitude + end.latitude) / 2) ** 2
    # Miles in a minute of arc, across the meridian and along it.
    east_scale = EQUATORIAL_RADIUS_M / METRES_PER_NM * pi / 10800 / sqrt(shrink)
    north_nm, east_nm = north_nm * east_scale * (1 - squared_eccentricity) / shrink, east_nm * east_scale
    return hypot(north_nm, east_nm), wrap_360(degrees(atan2(east_nm, north_nm)))
