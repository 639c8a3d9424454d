"""The navigational triangle of pole, zenith and body. Degrees; north, east and westward LHA positive."""

from math import acos, atan2, cos, degrees, hypot, radians, sin

import erfa
import numpy as np
from numpy.typing import ArrayLike

from .angles import Array, wrap_360
from .errors import NavigationError


def altitude_azimuth(lat_deg: float, dec_deg: float, lha_deg: float) -> tuple[float, float]:
    """Hc in [-90, 90] and Zn in [0, 360), as seen from the Earth's centre and without air."""
    lat, dec, lha = radians(lat_deg), radians(dec_deg), radians(lha_deg)
    sin_lat, cos_lat, sin_dec, cos_dec = sin(lat), cos(lat), sin(dec), cos(dec)
    meridian = cos_dec * cos(lha)
    north = cos_lat * sin_dec - sin_lat * meridian
    east = -cos_dec * sin(lha)
    up = sin_lat * sin_dec + cos_lat * meridian
    return degrees(atan2(up, hypot(north, east))), wrap_360(degrees(atan2(east, north)))


def altitudes_azimuths(lat_deg: ArrayLike, dec_deg: ArrayLike, lha_deg: ArrayLike) -> tuple[Array, Array]:
    """`altitude_azimuth` over arrays."""
    azimuth, altitude = erfa.hd2ae(np.radians(lha_deg), np.radians(dec_deg), np.radians(lat_deg))
    azimuth_deg: Array = np.degrees(azimuth)
    return np.degrees(altitude), wrap_360(azimuth_deg)


def declination_hour_angle(lat_deg: float, altitude_deg: float, zn_deg: float) -> tuple[float, float]:
    """Declination and LHA of the point at this altitude and azimuth: the same triangle, its corners renamed."""
    return altitude_azimuth(lat_deg, altitude_deg, zn_deg)


def meridian_angle(lat_deg: float, dec_deg: float, altitude_deg: float) -> float:
    """The hour angle, 0 to 180° east or west, at which a body stands at this altitude."""
    lat, dec = radians(lat_deg), radians(dec_deg)
    cosine = (sin(radians(altitude_deg)) - sin(lat) * sin(dec)) / (cos(lat) * cos(dec))
    if abs(cosine) > 1 + 1e-12:
        verb = "climbs to" if cosine > 1 else "sinks to"
        raise NavigationError(
            f"At latitude {lat_deg:.2f}° a body of declination {dec_deg:.2f}° never {verb} {altitude_deg:.2f}°."
        )
    return degrees(acos(max(-1.0, min(1.0, cosine))))
