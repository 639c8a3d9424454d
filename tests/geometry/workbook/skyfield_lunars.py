"""Lunar distances as a perfect sextant reads them on WGS84, computed by Skyfield."""

import numpy as np

from skyfield_sextant import airless, sextant


def lower_limb_deg(body, time, ship):
    """Above a level horizon."""
    return sextant(body, time, ship.latitude, ship.longitude, eye_m=0)


def moon_side(body, time, ship):
    moon, other = (airless(each, time, ship.latitude, ship.longitude)[1] for each in ("Moon", body))
    return "right" if (moon - other) % 360 < 180 else "left"


def lunar_distance_deg(body, time, ship, far_limb=False):
    """Found by trying every pair of points on the two refracted edges."""
    cosines = (_edge("Moon", time, ship) @ _edge(body, time, ship).T).max(axis=1)
    return float(np.degrees(np.arccos(cosines.min() if far_limb else cosines.max())))


def _refracted(airless_deg):
    """By the Nautical Almanac's formula, as the altitudes are."""
    seen = airless_deg
    for _ in range(8):
        seen = airless_deg + 0.0167 / np.tan(np.radians(seen + 7.32 / (seen + 4.32))) * 0.28 * 1010 / 283
    return seen


def _edge(body, time, ship):
    (altitude, azimuth), (top, _) = (
        np.radians(airless(body, time, ship.latitude, ship.longitude, limb)) for limb in ("centre", "upper")
    )
    radius, around = top - altitude, np.radians(np.arange(360))
    height = np.arcsin(np.sin(altitude) * np.cos(radius) + np.cos(altitude) * np.sin(radius) * np.cos(around))
    bearing = azimuth + np.arcsin(np.sin(radius) * np.sin(around) / np.cos(height))
    seen = np.radians(_refracted(np.degrees(height)))
    return np.column_stack([np.cos(seen) * np.cos(bearing), np.cos(seen) * np.sin(bearing), np.sin(seen)])
