"""The navigator's workbook: star finder, compass, noon, time and the hand methods, with their working."""

from .chronometer import ChronometerFit, dial_time, fit_chronometer
from .compass import Amplitude, CompassCheck, SunCompass, amplitude, check_compass, sun_compass, true_bearing
from .deviation import DeviationFit, fit_deviation
from .identify import Candidate, SkyPoint, identification_warnings, identify_body, sky_point

__all__ = [
    "Amplitude",
    "Candidate",
    "ChronometerFit",
    "CompassCheck",
    "DeviationFit",
    "SkyPoint",
    "SunCompass",
    "amplitude",
    "check_compass",
    "dial_time",
    "fit_chronometer",
    "fit_deviation",
    "identification_warnings",
    "identify_body",
    "sky_point",
    "sun_compass",
    "true_bearing",
]
