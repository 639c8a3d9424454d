"""The commands and routes of passage planning."""

from ..operations import Catalogue
from .routes import ROUTE, SAVE_GREAT_CIRCLES, SAVE_ROUTE
from .sailings import SAILINGS

CATALOGUE = Catalogue(
    "Passage planning",
    [ROUTE, *SAILINGS],
    [SAVE_ROUTE, SAVE_GREAT_CIRCLES],
    groups={"sailing": "One sailing problem: great circle, rhumb line, Mercator or mid-latitude."},
)
