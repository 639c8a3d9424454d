"""What the sight reduction tables share: the assumed position, rounding, and the exact answer beside theirs."""

from dataclasses import dataclass
from math import copysign, floor

from ..angles import wrap_180, wrap_360
from ..errors import NavigationError
from ..position import Position
from ..triangle import altitude_azimuth

_LOWEST_DEG = -5.0
_POOR_HC_ARCMIN = 0.5
_POOR_ZN_DEG = 1.0


@dataclass(frozen=True, slots=True)
class TableCheck:
    """The exact answer at the same assumed position. Errors are the table's less the exact."""

    hc_deg: float
    zn_deg: float
    hc_error_arcmin: float
    zn_error_deg: float

    @property
    def warnings(self) -> list[str]:
        warnings = []
        if abs(self.hc_error_arcmin) > _POOR_HC_ARCMIN:
            warnings.append(f"The table's Hc is {abs(self.hc_error_arcmin):.1f}′ from the exact one.")
        if abs(self.zn_error_deg) > _POOR_ZN_DEG:
            warnings.append(f"The table's azimuth is {abs(self.zn_error_deg):.1f}° from the exact one.")
        return warnings


def rounded(value: float, decimals: int = 1) -> float:
    """As by hand: a half goes away from zero."""
    scale = 10.0**decimals
    return copysign(floor(round(abs(value) * scale, 6) + 0.5), value) / scale + 0.0


def assumed_position(gha_deg: float, dr: Position) -> tuple[Position, int]:
    """The whole latitude nearest the DR, the nearest longitude that makes the LHA whole, and that LHA."""
    gha_deg = rounded(60 * gha_deg) / 60
    lha_deg = floor(gha_deg + dr.longitude + 0.5)
    return Position(rounded(dr.latitude, 0), lha_deg - gha_deg), lha_deg % 360


def names_of(lat_deg: float, dec_deg: float) -> tuple[bool, bool]:
    """Whether the latitude is north, and of the declination's name. On the equator it takes that name."""
    north = lat_deg > 0 or (lat_deg == 0 and dec_deg >= 0)
    return north, dec_deg == 0 or (dec_deg > 0) == north


def true_azimuth_deg(z_deg: float, north: bool, lha_deg: float) -> float:
    """Zn from the azimuth angle, which is counted from the elevated pole toward the body's side."""
    from_north_deg = z_deg if north else 180.0 - z_deg
    return wrap_360(from_north_deg if lha_deg > 180 else -from_north_deg)


def check_table(hc_deg: float, zn_deg: float, ap: Position, gha_deg: float, dec_deg: float) -> TableCheck:
    exact_hc, exact_zn = altitude_azimuth(ap.latitude, dec_deg, gha_deg + ap.longitude)
    if exact_hc < _LOWEST_DEG:
        raise NavigationError(
            f"The body is {-exact_hc:.0f}° below the horizon there. Check the time, the position and their names."
        )
    return TableCheck(exact_hc, exact_zn, 60 * (hc_deg - exact_hc), wrap_180(zn_deg - exact_zn))
