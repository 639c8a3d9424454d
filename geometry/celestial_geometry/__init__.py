"""Celestial navigation mathematics. Degrees and nautical miles; north and east are positive.

The public names are those in `__all__`, here and in the sub-packages `sailings`, `planning` and
`workbook`. Modules are not public.
"""

from .almanac import Place, Places, place, places
from .angles import wrap_180, wrap_360
from .corrections import Conditions, Corrections, Horizon, Limb
from .errors import NavigationError
from .position import Position, arc_between, arc_destination
from .prediction import Prediction, Predictions, predict_sight, predict_sights
from .rhumb import rhumb_between, rhumb_destination
from .sight import Reduction, Reductions, Sight, reduce_sight, reduce_sights
from .star_names import BODIES, PLANETS, find_body
from .stars import NAVIGATIONAL_STARS, STARS, Star
from .timescales import ALMANAC_END, ALMANAC_START
from .triangle import altitude_azimuth, altitudes_azimuths, declination_hour_angle, meridian_angle

__all__ = [
    "ALMANAC_END",
    "ALMANAC_START",
    "BODIES",
    "NAVIGATIONAL_STARS",
    "PLANETS",
    "STARS",
    "Conditions",
    "Corrections",
    "Horizon",
    "Limb",
    "NavigationError",
    "Place",
    "Places",
    "Position",
    "Prediction",
    "Predictions",
    "Reduction",
    "Reductions",
    "Sight",
    "Star",
    "altitude_azimuth",
    "altitudes_azimuths",
    "arc_between",
    "arc_destination",
    "declination_hour_angle",
    "find_body",
    "meridian_angle",
    "place",
    "places",
    "predict_sight",
    "predict_sights",
    "reduce_sight",
    "reduce_sights",
    "rhumb_between",
    "rhumb_destination",
    "wrap_180",
    "wrap_360",
]
