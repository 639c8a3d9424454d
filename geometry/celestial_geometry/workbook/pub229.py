"""Pub. 229, Sight Reduction Tables for Marine Navigation: its entries, and a sight worked from them.

Entries are computed and rounded as the book's are. Its interpolation table is not copied, so a part
of the correction can differ from the printed one by 0.1′.
"""

from dataclasses import dataclass
from math import copysign, floor

from ..angles import wrap_180
from ..errors import NavigationError
from ..position import Position
from ..triangle import altitude_azimuth
from .tables import TableCheck, assumed_position, check_table, rounded, true_azimuth_deg

_SECOND_DIFFERENCE_ABOVE_DEG = 60.0
_UNRELIABLE_ABOVE_DEG = 86.5


@dataclass(frozen=True, slots=True)
class Pub229Entry:
    """`d_arcmin` is the change of Hc to the next higher declination. Z is counted from the elevated pole."""

    hc_deg: float
    d_arcmin: float
    z_deg: float


@dataclass(frozen=True, slots=True)
class Pub229Worksheet:
    """The corrections are added to the entry's Hc. `second_difference_arcmin` is the next d less the last."""

    ap: Position
    lha_deg: int
    dec_deg: int
    same_name: bool
    increment_arcmin: float
    entry: Pub229Entry
    tens_arcmin: float
    units_arcmin: float
    second_difference_arcmin: float
    second_correction_arcmin: float
    next_z_deg: float
    z_deg: float
    hc_deg: float
    zn_deg: float
    check: TableCheck
    warnings: tuple[str, ...]


def pub229_entry(lat_deg: int, dec_deg: int, lha_deg: int, *, same_name: bool = True) -> Pub229Entry:
    """One line of the table. Latitude and declination are without sign; below the horizon Hc is negative."""
    sign = 1 if same_name else -1
    (hc_deg, zn_deg), (next_deg, _) = (
        altitude_azimuth(lat_deg, sign * each, lha_deg) for each in (dec_deg, dec_deg + 1)
    )
    hc_arcmin = rounded(60 * hc_deg)
    if lat_deg == 90:
        zn_deg = 180.0 + lha_deg
    return Pub229Entry(
        hc_arcmin / 60, rounded(rounded(60 * next_deg) - hc_arcmin), rounded(abs(wrap_180(zn_deg)))
    )


def pub229_interpolation(d_arcmin: float, increment_arcmin: float) -> tuple[float, float]:
    """d × increment / 60 in the book's two parts: for the tens of d, and for its units and decimals."""
    tens = copysign(10 * floor(abs(d_arcmin) / 10), d_arcmin)
    return rounded(tens * increment_arcmin / 60), rounded((d_arcmin - tens) * increment_arcmin / 60)


def pub229_worksheet(gha_deg: float, dec_deg: float, dr: Position) -> Pub229Worksheet:
    """From the assumed position nearest the DR. GHA and declination are first rounded to the Almanac's 0.1′."""
    ap, lha_deg = assumed_position(gha_deg, dr)
    north = ap.latitude > 0 or (ap.latitude == 0 and dec_deg >= 0)
    same_name, lat_deg = dec_deg == 0 or (dec_deg > 0) == north, round(abs(ap.latitude))
    whole_deg, tenths = divmod(round(rounded(600 * abs(dec_deg), 0)), 600)
    if whole_deg >= 90:
        raise NavigationError(
            "For a body over the pole the altitude is the latitude; no table is needed.", "dec"
        )
    before, entry, after = (
        pub229_entry(lat_deg, whole_deg + step, lha_deg, same_name=same_name) for step in (-1, 0, 1)
    )
    increment_arcmin, part = tenths / 10, tenths / 600
    tens, units = pub229_interpolation(entry.d_arcmin, increment_arcmin)
    second_difference = rounded(after.d_arcmin - before.d_arcmin)
    # Bessel's second-difference term.
    is_high = entry.hc_deg > _SECOND_DIFFERENCE_ABOVE_DEG
    second = rounded(part * (part - 1) / 4 * second_difference) if is_high else 0.0
    hc_deg = entry.hc_deg + (tens + units + second) / 60
    z_deg = rounded(entry.z_deg + part * (after.z_deg - entry.z_deg))
    zn_deg = true_azimuth_deg(z_deg, north, lha_deg)
    check = check_table(hc_deg, zn_deg, ap, gha_deg, dec_deg)
    warnings = []
    if hc_deg > _UNRELIABLE_ABOVE_DEG:
        warnings.append(
            "Above 86°30′ the table cannot be interpolated safely, and the line is too curved to draw straight. "
            "Draw the whole circle."
        )
    if entry.hc_deg < 0 or hc_deg < 0:
        warnings.append("This entry lies across the C–S line, where the book prints −Hc and 180° − Z.")
    return Pub229Worksheet(
        *(ap, lha_deg, whole_deg, same_name, increment_arcmin, entry, tens, units, second_difference, second),
        *(after.z_deg, z_deg, hc_deg, zn_deg, check, (*warnings, *check.warnings)),
    )
