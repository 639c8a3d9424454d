"""Printed figures, written as the books write them."""

from datetime import datetime

from celestial_geometry import Place, Sight, altitude_azimuth, arc_between

TENTH = 0.1 / 60


def dm(degrees, minutes=0.0):
    return degrees + minutes / 60


def ut(text):
    return datetime.fromisoformat(text + "+00:00")


def miles(one, other):
    return arc_between(one, other)[0]


def book_sight(gha, dec, ho, time=None):
    return Sight("Body", time, ho_deg=ho, place=Place(gha, dec))


def seen_from(ship, gha, dec, time=None):
    return book_sight(gha, dec, altitude_azimuth(ship.latitude, dec, gha + ship.longitude)[0], time)
