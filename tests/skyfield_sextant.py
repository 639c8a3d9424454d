"""What a perfect sextant reads, computed by Skyfield and with none of our own mathematics."""

import atexit
import csv
from datetime import UTC, datetime
from functools import cache
from importlib.resources import files
from math import asin, degrees, radians, sin, sqrt, tan

from pyproj import Geod
from skyfield.api import Star, load, load_file, wgs84

GEOD = Geod(ellps="WGS84")
# TT - UTC since 2017, which makes UT1 equal to the clock.
TIMESCALE = load.timescale(delta_t=69.184)
RADII_KM = {"Sun": 696000.0, "Moon": 1737.4}
DUSK = datetime(2026, 12, 21, 20, 30, tzinfo=UTC)


@cache
def kernel():
    opened = load_file(str(files("skyfield_data") / "data" / "de421.bsp"))
    atexit.register(opened.close)
    return opened


@cache
def star_rows():
    lines = (files("celestial_geometry") / "stars.csv").read_text(encoding="utf-8").splitlines()
    return {row["name"]: row for row in csv.DictReader(line for line in lines if not line.startswith("#"))}


def target(body):
    if row := star_rows().get(body):
        return Star(
            ra_hours=float(row["ra_deg"]) / 15,
            dec_degrees=float(row["dec_deg"]),
            ra_mas_per_year=float(row["pm_ra_mas_yr"]),
            dec_mas_per_year=float(row["pm_dec_mas_yr"]),
            parallax_mas=float(row["parallax_mas"]),
            radial_km_per_s=float(row["rv_km_s"]),
            epoch=TIMESCALE.J(1991.25),
        )
    return kernel()[f"{body} barycenter" if body in ("Jupiter", "Saturn") else body]


def airless(body, time, latitude, longitude, limb="lower"):
    """Topocentric altitude of a star, a planet or the Sun's or Moon's limb, and its azimuth."""
    observer = (kernel()["earth"] + wgs84.latlon(latitude, longitude)).at(TIMESCALE.from_datetime(time))
    altitude, azimuth, distance = observer.observe(target(body)).apparent(deflectors=(10,)).altaz()
    semidiameter = degrees(asin(RADII_KM.get(body, 0.0) / distance.km))
    side = {"lower": -1, "upper": 1, "centre": 0}[limb]
    return float(altitude.degrees) + side * semidiameter, float(azimuth.degrees)


def sextant(body, time, latitude, longitude, limb="lower", eye_m=3.0):
    """Hs above a sea horizon at 10 °C and 1010 hPa, by the Nautical Almanac's refraction and dip."""
    true = seen = airless(body, time, latitude, longitude, limb)[0]
    for _ in range(12):
        seen = true + 0.0167 / tan(radians(seen + 7.32 / (seen + 4.32))) * 0.28 * 1010 / 283
    return seen + 1.76 * sqrt(eye_m) / 60


def sailed(latitude, longitude, course_deg, distance_nm):
    """A steady course, as many short geodesics that each have that course at their middle."""
    steps = 1 + int(abs(distance_nm))
    step_m = 1852 * distance_nm / steps
    for _ in range(steps):
        convergence_deg = degrees(step_m * sin(radians(course_deg)) * tan(radians(latitude)) / 6378137)
        longitude, latitude, _ = GEOD.fwd(longitude, latitude, course_deg - convergence_deg / 2, step_m)
    return latitude, longitude


def miles_between(position, latitude, longitude):
    return GEOD.inv(position.longitude, position.latitude, longitude, latitude)[2] / 1852
