"""The commands and routes of passage planning."""

from ..operations import Catalogue

CATALOGUE = Catalogue("Passage planning", [])
