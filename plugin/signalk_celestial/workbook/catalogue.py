"""The commands and routes of the workbook."""

from ..operations import Catalogue

CATALOGUE = Catalogue("Workbook", [])
