"""What is odd about a sight that is nonetheless kept."""

from collections.abc import Sequence

from .almanac import places
from .position import Position
from .sight import BODIES_WITH_LIMBS, Sight
from .star_names import PLANETS
from .triangle import altitude_azimuth

_LOW_DEG = 5.0
_SUNRISE_DEG = -50 / 60


def sight_warnings(sights: Sequence[Sight], positions: Sequence[Position | None]) -> list[list[str]]:
    """Sentences for each sight, taken at its position where that is known."""
    found = [_from_the_reading(sight) for sight in sights]
    faint = [
        (index, sight.time, position)
        for index, (sight, position) in enumerate(zip(sights, positions, strict=True))
        if position and sight.time and sight.place is None and sight.body not in (*BODIES_WITH_LIMBS, "Venus")
    ]
    if faint:
        sun = places("Sun", [time for _, time, _ in faint])
        for at, (index, _, position) in enumerate(faint):
            lha_deg = sun.gha_deg.item(at) + position.longitude
            sun_deg = altitude_azimuth(position.latitude, sun.dec_deg.item(at), lha_deg)[0]
            if sun_deg > _SUNRISE_DEG:
                body = sights[index].body
                found[index].append(
                    f"{body} is a {'planet' if body in PLANETS else 'star'}, but it was daylight, with the Sun "
                    f"{max(sun_deg, 0):.0f}° high. Check the time and the body."
                )
    return found


def _from_the_reading(sight: Sight) -> list[str]:
    if sight.hs_deg is None or sight.conditions is None:
        return []
    altitude_deg = sight.hs_deg / 2 if sight.conditions.horizon == "artificial" else sight.hs_deg
    if altitude_deg - sight.conditions.dip_arcmin / 60 < _LOW_DEG:
        return [f"{sight.body} is low, under {_LOW_DEG:.0f}°, where refraction is uncertain."]
    return []
