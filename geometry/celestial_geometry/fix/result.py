"""The fix, as every command, route and chart shows it."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from ..position import Position
from .adjustment import Problem
from .diagnosis import Diagnosis
from .ellipse import Ellipse
from .gnss_check import GnssCheck, check_gnss
from .screening import Screening

FixKind = Literal["fix", "line", "ambiguous", "contradictory", "none"]


@dataclass(frozen=True, slots=True)
class LineOfPosition:
    """One observation's part in a fix.

    Hc, Zn and the intercept are from `reduced_at`: the DR, or else the fix, or else GNSS, at the
    line's own time. The residual is Ho - Hc at the fix. Each is None where there is no such place.
    """

    label: str
    time: datetime | None
    reduced_at: Position | None
    ho_deg: float | None
    hc_deg: float | None
    zn_deg: float | None
    intercept_nm: float | None
    residual_arcmin: float | None
    used: bool
    diagnosis: Diagnosis | None


@dataclass(frozen=True, slots=True)
class SightRun:
    """Several sights of one body, averaged along the slope that the almanac and the run give."""

    label: str
    lines: tuple[int, ...]
    time: datetime
    mean_ho_deg: float
    mean_intercept_nm: float
    slope_arcmin_per_min: float
    scatter_arcmin: float


@dataclass(frozen=True, slots=True)
class SetAndDrift:
    """The steady current that the sights show on top of the given run, and what follows from it."""

    set_deg: float
    drift_kn: float
    sigma_kn: float
    course_made_good_deg: float
    speed_made_good_kn: float
    position: Position


@dataclass(frozen=True)
class Fix:
    """`position` and `ellipse95` are None unless `kind` is "fix".

    "line" is one line or several that barely cross; "ambiguous" has two `candidates`; "contradictory"
    sights disagree, and `candidates` are what they give with one left out; "none" has no usable line.
    """

    kind: FixKind
    time: datetime | None
    lines: tuple[LineOfPosition, ...]
    position: Position | None = None
    ellipse95: Ellipse | None = None
    candidates: tuple[Position, ...] = ()
    dr: Position | None = None
    gnss: GnssCheck | None = None
    is_checked: bool = False
    """Every line is borne out by the others, they agree well, and they cut well."""
    common_error_arcmin: float | None = None
    set_and_drift: SetAndDrift | None = None
    runs: tuple[SightRun, ...] = ()
    warnings: tuple[str, ...] = ()
    _problem: Problem | None = field(default=None, repr=False, compare=False)
    _screening: Screening | None = field(default=None, repr=False, compare=False)

    def check(self, gnss: Position, sigma_nm: float = 0.0, floor_nm: float = 0.0) -> GnssCheck | None:
        """Test a position that holds at the time of the fix. No offset under `floor_nm` counts."""
        return check_gnss(self._screening, gnss, sigma_nm, floor_nm) if self._screening else None
