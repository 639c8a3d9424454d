"""The workbook's own ways of writing a value."""

from celestial_geometry import wrap_180

from ..notation import format_angle


def meridian_angle_text(lha_deg: float) -> str:
    """An hour angle counted east or west: 48°55.8′E."""
    westward = wrap_180(lha_deg)
    return format_angle(abs(westward)) + ("E" if westward < 0 else "W")


def azimuth_angle(zn_deg: float, lat_deg: float) -> str:
    """A bearing counted from the elevated pole: N 52.7° E."""
    eastward = wrap_180(zn_deg)
    size = abs(eastward) if lat_deg >= 0 else 180 - abs(eastward)
    return f"{'N' if lat_deg >= 0 else 'S'} {size:.1f}° {'W' if eastward < 0 else 'E'}"


def east_west(angle_deg: float) -> str:
    """A compass error with its name: 1.2°E."""
    size = f"{abs(angle_deg):.1f}°"
    return size if size == "0.0°" else size + ("E" if angle_deg > 0 else "W")
