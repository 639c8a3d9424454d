"""The star table, and each star's straight path through space."""

import csv
from dataclasses import dataclass
from pathlib import Path

import erfa
import numpy as np

from .angles import Array

CATALOGUE_EPOCH_JD = 2448349.0625  # J1991.25
_AU_PER_YEAR_IN_KM_S = 4.740470464


@dataclass(frozen=True, slots=True)
class Star:
    """`number` is the Nautical Almanac's, for its 57 selected stars; `bayer` reads like "alpha Lyr"."""

    name: str
    number: int | None
    bayer: str
    magnitude: float


def _read_rows() -> list[dict[str, str]]:
    lines = Path(__file__).with_name("stars.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _space_motion(rows: list[dict[str, str]]) -> tuple[Array, Array, Array]:
    def column(name: str) -> Array:
        return np.array([float(row[name]) for row in rows])

    ra, dec = np.radians(column("ra_deg")), np.radians(column("dec_deg"))
    outward = erfa.s2c(ra, dec)
    east = erfa.s2c(ra + np.pi / 2, 0.0)
    north = np.cross(outward, east)
    parallax = column("parallax_mas") * erfa.DMAS2R
    per_year = (
        east * (column("pm_ra_mas_yr") * erfa.DMAS2R)[:, None]
        + north * (column("pm_dec_mas_yr") * erfa.DMAS2R)[:, None]
        + outward * (column("rv_km_s") / _AU_PER_YEAR_IN_KM_S * parallax)[:, None]
    )
    return outward, per_year / erfa.DJY, parallax


_ROWS = _read_rows()
STARS = tuple(
    Star(row["name"], int(row["number"]) if row["number"] else None, row["bayer"], float(row["magnitude"]))
    for row in _ROWS
)
NAVIGATIONAL_STARS = (*(star.name for star in STARS if star.number), "Polaris")
STAR_MAGNITUDES = np.array([star.magnitude for star in STARS])
# In units of each star's own distance at the catalogue's epoch.
STAR_DIRECTIONS, STAR_MOTIONS_PER_DAY, STAR_PARALLAXES_RAD = _space_motion(_ROWS)
