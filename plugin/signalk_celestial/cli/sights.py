"""The commands that read a sight log: `fix`, `reduce` and `calibrate`."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from celestial_geometry import NavigationError

from ..chart.geojson import feature_collection
from ..chart.round_features import dr_feature, round_features
from ..files import NumberedRow, read_sight_log
from ..files.limits import MAX_FILE_BYTES
from ..notation import DateOrder, parse_bearing, parse_number, parse_position, parse_time
from ..notation.text import sentence
from ..operations import Block, Json, Steps, Text
from ..operations.report import report_text, warning_blocks
from ..rounds.as_json import round_json
from ..rounds.as_report import round_report
from ..rounds.calibration import calibration_json
from ..rounds.of_file import FileOptions, round_key, rounds_of_file
from ..rounds.work import RoundInput, WorkedRound, work_round
from ..rounds.worksheet import worksheet, worksheet_json, worksheet_report
from .output import Refusal, chosen_format, print_json_lines, refusing_bad_input

_Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def _option(flag: str, name: str, metavar: str, parse: Callable[[str], Any], text: str) -> _Decorator:
    def read(_context: click.Context, _parameter: click.Parameter, value: str | None) -> Any:
        try:
            return None if value is None else parse(value)
        except NavigationError as error:
            raise Refusal(f"{flag}: {sentence(error.message)}") from None

    return click.option(flag, name, metavar=metavar, callback=read, help=text)


def _between(lowest: float, highest: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        number = parse_number(text)
        if not lowest <= number <= highest:
            raise NavigationError(f"{number:g} is not between {lowest:g} and {highest:g}")
        return number

    return parse


def _reads_a_log(command: Callable[..., None]) -> Callable[..., None]:
    for decorate in (
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line."),
        click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 03/04/2027."),
        _option("--dut1", "dut1_s", "S", _between(-600, 600), "UT1 − UTC in seconds. Default: 0."),
        click.argument("file"),
    ):
        command = decorate(command)
    return command


@click.command()
@_option("--dr", "dr", "POS", parse_position, "DR at the time of the fix, for rounds that have none.")
@_option("--course", "course_deg", "DEG", parse_bearing, "True course made good, until a row changes it.")
@_option("--speed", "speed_kn", "KN", _between(0, 2000), "Speed made good, likewise. Default: stopped.")
@_option("--at", "at", "TIME", parse_time, "Time of the fix. Default: that of the last sight.")
@_option(
    "--sigma", "sigma_arcmin", "ARCMIN", _between(0.001, 600), "Random error of one sight. Default: 1.5."
)
@_option(
    "--bias-sigma", "bias_sigma_arcmin", "ARCMIN", _between(0, 6000), "Error common to a round. Default: 1.5."
)
@_option(
    "--drift-sigma",
    "drift_sigma_kn",
    "KN",
    _between(0, 1000),
    "Unknown current. Default: 0.5 with a speed, else 0.",
)
@_reads_a_log
@click.option("--geojson", is_flag=True, help="Print the lines, fixes and ellipses as GeoJSON.")
@click.option("--gpx", is_flag=True, help="Print them as GPX.")
def fix(
    file: str, date_order: DateOrder | None, as_json: bool, geojson: bool, gpx: bool, **given: Any
) -> None:
    """Work each round of a sight log to a fix, and compare it with GNSS.

    FILE is CSV, xlsx, JSON or OpenCPN's Sights.xml; - is standard input.
    """
    form = chosen_format({"json": as_json, "geojson": geojson, "gpx": gpx})
    options = _options(given)
    rows = _read(file, date_order, options)
    if options.speed_kn and options.course_deg is None and all(row.course is None for _, row in rows):
        raise Refusal("--speed needs --course.")
    if (
        options.course_deg is not None
        and options.speed_kn is None
        and all(row.speed is None for _, row in rows)
    ):
        raise Refusal("--course needs --speed.")
    rounds = _worked(file, rows, options, work_round)
    unlabelled = [number for number, row in rows if row.round is None]
    if 0 < len(unlabelled) < len(rows):
        _warn(
            f"{file}: the rows with no round label, from row {unlabelled[0]}, are worked as one more round."
        )
    for flag in _overridden(rounds, options):
        _warn(f"{flag} is not used, because the file gives its own.")
    if form == "json":
        print_json_lines(map(round_json, rounds))
    elif form == "geojson":
        click.echo(json.dumps(_plot(rounds)))
    elif form == "gpx":
        from ..files.gpx import features_to_gpx

        click.echo(features_to_gpx(_plot(rounds)))
    else:
        _print_reports(map(round_report, rounds))


@click.command()
@_option("--dr", "dr", "POS", parse_position, "Where to reduce the sights that have no DR of their own.")
@_reads_a_log
def reduce(file: str, date_order: DateOrder | None, as_json: bool, **given: Any) -> None:
    """Work each sight line by line, at its DR or else its GNSS position."""
    options = _options(given)
    rows = _read(file, date_order, options)
    rounds = _worked(file, rows, options, _each_by_itself)
    by_round = {
        round_key(each.label): iter([worksheet(each, index) for index in range(len(each.rows))])
        for each in rounds
    }
    sheets = [next(by_round[round_key(row.round)]) for _, row in rows]
    if as_json:
        print_json_lines(map(worksheet_json, sheets))
    else:
        _print_reports(map(worksheet_report, sheets))


@click.command()
@_option(
    "--position",
    "position",
    "POS",
    parse_position,
    "Where the sights were taken. Default: their GNSS columns.",
)
@_reads_a_log
def calibrate(
    file: str, date_order: DateOrder | None, as_json: bool, position: Any, dut1_s: float | None
) -> None:
    """Find an observer's bias and scatter from sights at a trusted position."""
    rows = _read(file, date_order, FileOptions())
    try:
        found = calibration_json([row for _, row in rows], position, dut1_s or 0.0)
    except NavigationError as error:
        advice = "" if position else " Give --position, or gnss_lat and gnss_lon in each row."
        raise Refusal(f"{file}: {error.message}{advice}") from None
    if as_json:
        print_json_lines([found])
        return
    proposals = Steps(
        [(name, f"{value:g}") for name, value in found["proposed"].items()], "Proposed settings"
    )
    _print_reports(
        [
            [
                Text(found["message"]),
                *([proposals] if proposals.rows else []),
                *warning_blocks(found["warnings"]),
            ]
        ]
    )


def _options(given: dict[str, Any]) -> FileOptions:
    return FileOptions(**{name: value for name, value in given.items() if value is not None})


def _read(file: str, date_order: DateOrder | None, options: FileOptions) -> list[NumberedRow]:
    try:
        with sys.stdin.buffer if file == "-" else Path(file).open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise Refusal(f"{file}: {error.strerror}.") from None
    # Tells the reader not to take the run from Sights.xml's shifted lines as well.
    has_own_run = options.speed_kn is not None and data.lstrip(b"\xef\xbb\xbf \r\n\t").startswith(b"<")
    defaults = {"course": options.course_deg, "speed": options.speed_kn} if has_own_run else {}
    with refusing_bad_input({}):
        log = read_sight_log(data, file, defaults, date_order=date_order, label_rounds=True)
    if log.problems and not log.lenient:
        others = len(log.problems) - 1
        raise Refusal(str(log.problems[0]) + (f" ({others} more rows have faults.)" if others else ""))
    for remark in (*log.warnings, *(f"not used: {each}" for each in log.problems)):
        _warn(remark)
    if not log.rows:
        raise Refusal(f"{file}: none of its sights can be used.")
    return log.rows


def _worked(
    file: str, rows: list[NumberedRow], options: FileOptions, work: Callable[[RoundInput], WorkedRound]
) -> list[WorkedRound]:
    """All rounds are worked before any is printed, so that a refusal comes alone."""
    try:
        rounds = list(rounds_of_file(rows, options))
    except NavigationError as error:
        raise Refusal(f"{file}, {error.message}") from None
    worked = []
    for first_row, given in rounds:
        try:
            worked.append(work(given))
        except NavigationError as error:
            where = {"at": ", --at", None: ""}.get(error.field, f", column {error.field}")
            raise Refusal(f"{file}, the round from row {first_row}{where}: {error.message}") from None
    return worked


def _overridden(rounds: list[WorkedRound], options: FileOptions) -> Iterator[str]:
    if options.dr and all(any(row.dr_lat is not None for row in each.rows) for each in rounds):
        yield "--dr"
    first = rounds[0].rows[0]
    if first.course is not None and options.course_deg not in (None, first.course):
        yield "--course"
    if first.speed is not None and options.speed_kn not in (None, first.speed):
        yield "--speed"


def _warn(remark: str) -> None:
    click.echo(report_text(warning_blocks([remark])), err=True)


def _each_by_itself(given: RoundInput) -> WorkedRound:
    """With every row switched off there is no fix, so each is reduced at its DR or GNSS position."""
    dr = given.dr
    rows = [
        replace(row, excluded=True, dr_lat=dr.latitude, dr_lon=dr.longitude)
        if dr and row.dr_lat is None
        else replace(row, excluded=True)
        for row in given.rows
    ]
    return work_round(replace(given, rows=rows))


def _plot(rounds: Iterable[WorkedRound]) -> Json:
    features = []
    for worked in rounds:
        for feature in [*round_features(worked), *([dr_feature(worked.fix.dr)] if worked.fix.dr else [])]:
            feature["properties"]["round"] = worked.label
            features.append(feature)
    return feature_collection(features)


def _print_reports(reports: Iterable[list[Block]]) -> None:
    click.echo("\n\n".join(map(report_text, reports)))
