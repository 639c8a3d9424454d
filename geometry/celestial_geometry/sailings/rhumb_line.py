"""A stretch of a route that is sailed on one course."""

from dataclasses import dataclass

from ..angles import wrap_180
from ..position import Position
from ..rhumb import rhumb_between, rhumb_destination
from .geodesic import TrackPoint, farthest


@dataclass(frozen=True, slots=True)
class RhumbLine:
    """Answers the same questions as `GreatCircle`."""

    start: Position
    end: Position
    distance_nm: float
    course_deg: float
    sphere: bool

    @classmethod
    def between(cls, start: Position, end: Position, sphere: bool) -> "RhumbLine":
        distance_nm, course_deg = rhumb_between(start, end, sphere=sphere)
        # From a pole, the way out is the destination's meridian.
        origin = Position(start.latitude, end.longitude) if abs(start.latitude) == 90 else start
        return cls(origin, end, distance_nm, course_deg, sphere)

    def point_at(self, distance_nm: float) -> TrackPoint:
        position = rhumb_destination(self.start, self.course_deg, distance_nm, sphere=self.sphere)
        if self.start.latitude == self.end.latitude:
            position = Position(self.start.latitude, position.longitude)
        return TrackPoint(position, distance_nm, self.course_deg)

    def equator_crossing(self) -> TrackPoint | None:
        if self.start.latitude * self.end.latitude >= 0:
            return None
        distance_nm = farthest(
            lambda nm: self.point_at(nm).position.latitude * self.start.latitude > 0,
            0,
            self.distance_nm,
            1e-8,
        )
        longitude = self.point_at(distance_nm).position.longitude
        return TrackPoint(Position(0.0, longitude), distance_nm, self.course_deg)

    def meridian_crossing(self, longitude_deg: float) -> TrackPoint | None:
        def made_good_deg(longitude: float) -> float:
            return wrap_180(longitude - self.start.longitude)

        whole_deg, wanted_deg = made_good_deg(self.end.longitude), made_good_deg(longitude_deg)
        is_between = wanted_deg * whole_deg > 0 and 1e-9 < abs(wanted_deg) < abs(whole_deg) - 1e-9
        if self.course_deg % 180 == 0 or not is_between:
            return None
        distance_nm = farthest(
            lambda nm: abs(made_good_deg(self.point_at(nm).position.longitude)) < abs(wanted_deg),
            0.0,
            self.distance_nm,
            1e-8,
        )
        latitude = self.point_at(distance_nm).position.latitude
        return TrackPoint(Position(latitude, longitude_deg), distance_nm, self.course_deg)
