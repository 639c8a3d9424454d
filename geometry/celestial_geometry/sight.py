"""A sextant sight, its reduction to an intercept and azimuth, and its prediction."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import overload

import numpy as np

from .almanac import Place, Places, places
from .angles import Array, wrap_360
from .corrections import LIMB_SIGNS, Conditions, CorrectionChain, Corrections, Limb, flattening_arcmin
from .errors import NavigationError
from .position import Position
from .star_names import find_body
from .triangle import altitudes_azimuths

BODIES_WITH_LIMBS = ("Sun", "Moon")
_NO_CORRECTIONS = Conditions(horizon="bubble", pressure_hpa=0.0)


@dataclass(frozen=True, slots=True)
class Sight:
    """An altitude as it was read (`hs_deg` with its `conditions`), or already corrected (`ho_deg`).

    With `place` given, the almanac is not used, `body` is only a label and `time` may be None.
    The Sun and Moon need a `limb` with Hs; a star's or planet's is ignored.
    """

    body: str
    time: datetime | None
    hs_deg: float | None = None
    conditions: Conditions | None = None
    limb: Limb | None = None
    ho_deg: float | None = None
    place: Place | None = None

    def __post_init__(self) -> None:
        if self.place is None:
            object.__setattr__(self, "body", find_body(self.body))
            if self.time is None:
                raise NavigationError("A sight needs its time.", "time")
        if self.limb is not None and self.limb not in LIMB_SIGNS:
            raise NavigationError("The limb is lower, upper or centre.", "limb")
        if self.hs_deg is None:
            if self.ho_deg is None or not -10 <= self.ho_deg <= 90:
                raise NavigationError("A sight needs Hs, or an Ho between -10° and 90°.", "ho")
        elif self.ho_deg is not None:
            raise NavigationError("Give Hs or Ho, not both.", "ho")
        elif self.conditions is None:
            raise NavigationError("Hs needs its conditions: the horizon and the height of eye.", "eye_m")
        elif not -10 <= self.hs_deg <= (182 if self.conditions.horizon == "artificial" else 95):
            raise NavigationError(f"{self.hs_deg:g}° is not an altitude above this horizon.", "hs")
        elif self.limb is None and self.body in BODIES_WITH_LIMBS:
            raise NavigationError(f"A sight of the {self.body} needs its limb: lower or upper.", "limb")


@dataclass(frozen=True, slots=True)
class Reduction:
    """One sight worked at one position. `corrections` is None where Ho was given."""

    sight: Sight
    position: Position
    place: Place
    corrections: Corrections | None
    lha_deg: float
    ho_deg: float
    hc_deg: float
    zn_deg: float
    intercept_nm: float
    """Positive toward the body."""


class Observations:
    """All of the work on sights that needs no position: almanac places, and Ho on a spherical Earth."""

    def __init__(self, sights: Sequence[Sight], dut1_s: float = 0.0) -> None:
        self.sights = sights
        self.places = _places_of(sights, dut1_s)
        from_sextant = np.array([sight.hs_deg is not None for sight in sights], dtype=bool)
        limb_signs = np.array([_limb_sign(sight) for sight in sights])
        self.hp_arcmin: Array = self.places.hp_arcmin * from_sextant
        """The horizontal parallax whose flattening term is still to be added; 0 where Ho was given."""
        chain = CorrectionChain(
            [(sight.hs_deg is not None and sight.conditions) or _NO_CORRECTIONS for sight in sights],
            limb_signs * self.places.sd_arcmin,
            self.hp_arcmin,
        )
        readings = [sight.ho_deg if sight.hs_deg is None else sight.hs_deg for sight in sights]
        self._steps_deg = chain.steps(np.array(readings, dtype=float))
        ho_deg = np.add.reduce(self._steps_deg)
        # A limb just short of the zenith can put the centre beyond it.
        self.ho_deg: Array = np.minimum(ho_deg, 180.0 - ho_deg)

    def corrections(self, index: int, flattening_arcmin: float) -> Corrections | None:
        sight = self.sights[index]
        if sight.hs_deg is None or sight.conditions is None:
            return None
        ha_deg, refraction, semidiameter, parallax = (step.item(index) for step in self._steps_deg)
        return Corrections(
            sight.conditions.instrument_arcmin,
            sight.conditions.ic_arcmin,
            sight.conditions.personal_arcmin,
            0.0 - sight.conditions.dip_arcmin,
            ha_deg,
            60 * refraction,
            60 * semidiameter,
            60 * parallax,
            flattening_arcmin,
        )


def _limb_sign(sight: Sight) -> float:
    has_disc = sight.body in BODIES_WITH_LIMBS or sight.place is not None
    return LIMB_SIGNS[sight.limb] if sight.limb and has_disc and sight.hs_deg is not None else 0.0


def _places_of(sights: Sequence[Sight], dut1_s: float) -> Places:
    looked_up = [sight for sight in sights if sight.place is None]
    found = places([each.body for each in looked_up], [each.time for each in looked_up if each.time], dut1_s)
    if len(looked_up) == len(sights):
        return found
    next_found = (found[index] for index in range(len(found)))
    mixed = [sight.place or next(next_found) for sight in sights]
    return Places(*(np.array([getattr(each, name) for each in mixed], float) for name in Places.__slots__))


class Reductions(Sequence[Reduction]):
    """Many sights worked at once. The attributes are arrays; indexing gives one `Reduction`."""

    def __init__(self, observed: Observations, positions: Sequence[Position]) -> None:
        self._observed, self._positions = observed, positions
        lat_deg = np.array([position.latitude for position in positions])
        self.lha_deg = wrap_360(observed.places.gha_deg + np.array([each.longitude for each in positions]))
        self.hc_deg, self.zn_deg = altitudes_azimuths(lat_deg, observed.places.dec_deg, self.lha_deg)
        self._flattening = flattening_arcmin(observed.hp_arcmin, lat_deg, observed.ho_deg, self.zn_deg)
        self.ho_deg = observed.ho_deg + self._flattening / 60
        self.intercept_nm = 60 * (self.ho_deg - self.hc_deg)

    def __len__(self) -> int:
        return len(self.hc_deg)

    @overload
    def __getitem__(self, index: int) -> Reduction: ...
    @overload
    def __getitem__(self, index: slice) -> list[Reduction]: ...
    def __getitem__(self, index: int | slice) -> Reduction | list[Reduction]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        columns = (self.lha_deg, self.ho_deg, self.hc_deg, self.zn_deg, self.intercept_nm)
        return Reduction(
            self._observed.sights[index],
            self._positions[index],
            self._observed.places[index],
            self._observed.corrections(index, self._flattening.item(index) + 0.0),
            *(column.item(index) for column in columns),
        )


def reduce_sights(
    sights: Sequence[Sight], positions: Position | Sequence[Position], dut1_s: float = 0.0
) -> Reductions:
    """Work each sight at its assumed position, or all at one."""
    each = [positions] * len(sights) if isinstance(positions, Position) else positions
    if len(each) != len(sights):
        raise NavigationError(
            f"{len(sights)} sights cannot be paired with {len(each)} positions.", "position"
        )
    return Reductions(Observations(sights, dut1_s), each)


def reduce_sight(sight: Sight, position: Position, dut1_s: float = 0.0) -> Reduction:
    """`reduce_sights` for one sight."""
    return reduce_sights([sight], position, dut1_s)[0]
