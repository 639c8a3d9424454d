"""The commands and routes of the workbook."""

from ..operations import Catalogue
from . import compass_card, compass_error, compass_log, star_finder

CATALOGUE = Catalogue(
    "Workbook",
    [*star_finder.CALCULATIONS, *compass_error.CALCULATIONS, *compass_card.CALCULATIONS],
    compass_log.ROUTES,
    groups={
        "triangle": "Solve the navigational triangle, either way.",
        "compass": "Compass error, the deviation card and the sun compass.",
    },
)
