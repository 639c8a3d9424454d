"""What the sextant should read: the reduction run backward."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
from numpy.typing import ArrayLike

from .almanac import places
from .angles import Array
from .corrections import LIMB_SIGNS, Conditions, CorrectionChain, Limb, flattening_arcmin
from .errors import NavigationError
from .position import Position
from .sight import BODIES_WITH_LIMBS
from .star_names import find_body
from .timescales import Times
from .triangle import altitudes_azimuths


@dataclass(frozen=True, slots=True)
class Prediction:
    """The Hs to preset, with the computed altitude and true bearing. Meaningless far below the horizon."""

    hs_deg: float
    hc_deg: float
    zn_deg: float
    magnitude: float


@dataclass(frozen=True, slots=True, eq=False)
class Predictions:
    """`Prediction` as arrays; indexing gives one."""

    hs_deg: Array
    hc_deg: Array
    zn_deg: Array
    magnitude: Array

    def __len__(self) -> int:
        return len(self.hs_deg)

    def __getitem__(self, index: int) -> Prediction:
        return Prediction(*[getattr(self, name).item(index) for name in self.__slots__])


def predict_sights(
    bodies: str | Sequence[str],
    times: Times,
    lat_deg: ArrayLike,
    lon_deg: ArrayLike,
    conditions: Conditions,
    limb: Limb = "lower",
    dut1_s: float = 0.0,
) -> Predictions:
    """Bodies and times pair up as in `places`; the position is one, or one for each pair.

    `limb` applies to the Sun and Moon.
    """
    if limb not in LIMB_SIGNS:
        raise NavigationError("The limb is lower, upper or centre.", "limb")
    names = [bodies] if isinstance(bodies, str) else bodies
    sky = places(names, times, dut1_s)
    has_disc = {name: find_body(name) in BODIES_WITH_LIMBS for name in set(names)}
    limb_signs = LIMB_SIGNS[limb] * np.array([has_disc[name] for name in names])
    latitudes = np.asarray(lat_deg, dtype=float)
    hc_deg, zn_deg = altitudes_azimuths(
        latitudes, sky.dec_deg, sky.gha_deg + np.asarray(lon_deg, dtype=float)
    )
    spherical_ho_deg = hc_deg - flattening_arcmin(sky.hp_arcmin, latitudes, hc_deg, zn_deg) / 60
    chain = CorrectionChain([conditions], limb_signs * sky.sd_arcmin, sky.hp_arcmin)
    return Predictions(chain.sextant_altitudes(spherical_ho_deg), hc_deg, zn_deg, sky.magnitude)


def predict_sight(
    body: str,
    time: datetime,
    position: Position,
    conditions: Conditions,
    limb: Limb = "lower",
    dut1_s: float = 0.0,
) -> Prediction:
    """`predict_sights` for one body at one time and place."""
    return predict_sights(body, time, position.latitude, position.longitude, conditions, limb, dut1_s)[0]
