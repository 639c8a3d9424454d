"""The ship's run between some sights: as their rows give it, or else as the track recorded it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from celestial_geometry import Run

from ..files import NumberedRow
from ..logbook.sights import StoredSight
from ..rounds.of_file import FileOptions, rounds_of_file
from .track import UNKNOWN_SIGMA_KN, Track

_UNRECORDED_MATTERS_H = 2 / 60


@dataclass(frozen=True)
class RunBetween:
    run: Run
    sigma_kn: float
    is_known: bool = True
    from_gnss: bool = False
    notes: list[str] = field(default_factory=list)


def run_between(sights: Sequence[StoredSight], track: Track, drift_sigma_kn: float) -> RunBetween:
    record = track.run([each.time_s for each in sights])
    with_speed = [each for each in sights if each.row.speed is not None]
    if any("motion" not in each.context.filled for each in with_speed) or (with_speed and not record.run):
        rows = [NumberedRow(each.id, replace(each.row, round=None)) for each in sights]
        return RunBetween(next(rounds_of_file(rows, FileOptions()))[1].run, drift_sigma_kn)
    if not record.run and all(
        each.context.imported and each.round_id == sights[0].round_id for each in sights
    ):
        return RunBetween(Run(), 0.0)  # as in a file, where no speed means stopped
    notes = []
    unknown_h = record.hours_on.get("unknown", 0.0)
    if unknown_h > _UNRECORDED_MATTERS_H:
        assumed = "to have held her nearest known ones" if record.run else "as stopped"
        notes.append(
            f"Course and speed were not known for {unknown_h * 60:.0f} min between the sights. The ship is "
            f"taken {assumed}, give or take {UNKNOWN_SIGMA_KN:.0f} kn or more. Type them in to sharpen the fix."
        )
    from_gnss = "gnss" in record.hours_on and len(sights) > 1
    if from_gnss:
        notes.append("The run between the sights came from GNSS, as heading or water speed was missing.")
    run = record.run or Run.steady(0, 0)
    return RunBetween(run, record.sigma_kn, unknown_h <= _UNRECORDED_MATTERS_H, from_gnss, notes)
