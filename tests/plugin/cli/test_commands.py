import json
import re
import subprocess
import sys
import tomllib
from datetime import timedelta
from pathlib import Path

import gpxpy
import pytest

from celestial_geometry import Position
from signalk_celestial import __version__
from skyfield_sextant import DUSK, miles_between, sailed, sextant

ROOT = Path(__file__).parents[3]
TWILIGHT, PASSAGE = ROOT / "examples" / "twilight.csv", ROOT / "examples" / "passage.csv"
SHIP = (21.5, -38.3)
STARS = ("Vega", "Fomalhaut", "Schedar", "Menkar")


def log_of(rows):
    names = list(dict.fromkeys(name for row in rows for name in row))
    return "\n".join([",".join(names), *(",".join(str(row.get(name, "")) for name in names) for row in rows)])


def row(body, minutes=0.0, ship=SHIP, **cells):
    time = DUSK + timedelta(minutes=minutes)
    return {"time": time.isoformat(), "body": body, "hs": sextant(body, time, *ship), "eye_m": 3} | cells


def miles_off(found, ship=SHIP):
    return miles_between(Position(**found["position"]), *ship)


def test_fix_has_the_keys_of_the_interface(command):
    [found] = command("fix", TWILIGHT, "--json").objects
    assert (found["round"], found["time"], found["candidates"]) == ("dusk", "2026-12-21T20:29:31Z", [])
    assert set(found["position"]) == {"latitude", "longitude"}
    assert set(found["ellipse95"]) == {"major_nm", "minor_nm", "bearing_deg"}
    assert {"distance_nm", "bearing_deg"} < set(found["gnss"]) and found["gnss"]["diverged"] is False
    assert [each["body"] for each in found["sights"]] == ["Moon", "Vega", "Fomalhaut", "Schedar"]
    for each in found["sights"]:
        assert each["intercept_nm"] == pytest.approx(60 * (each["ho_deg"] - each["hc_deg"]))
        assert 0 <= each["zn_deg"] < 360 and abs(each["residual_arcmin"]) < 2
        assert (each["used"], each["diagnosis"]) == (True, None)
    assert found["warnings"] == []


def test_the_example_passage_shows_a_blunder_a_running_fix_and_an_alarm(command):
    dawn, sun, dusk = command("fix", PASSAGE, "--json").objects
    [spica] = (each for each in dawn["sights"] if not each["used"])
    assert (spica["body"], spica["diagnosis"]["cause"]) == ("Spica", "reading")
    assert [each["gnss"]["state"] for each in (dawn, sun, dusk)] == ["normal", "normal", "alarm"]
    assert dusk["gnss"]["distance_nm"] == pytest.approx(12, abs=2)


def test_every_form_of_output_shows_the_same_fix(command):
    [found] = command("fix", TWILIGHT, "--json").objects
    latitude, longitude = found["position"].values()
    features = json.loads(command("fix", TWILIGHT, "--geojson").stdout)["features"]
    [drawn] = (each["geometry"]["coordinates"] for each in features if each["properties"]["kind"] == "fix")
    assert drawn == pytest.approx([longitude, latitude], abs=1e-6)
    waypoint = gpxpy.parse(command("fix", TWILIGHT, "--gpx").stdout).waypoints[0]
    assert [waypoint.longitude, waypoint.latitude] == drawn
    assert (
        f"Fix 21°{latitude % 1 * 60:04.1f}′N 38°{-longitude % 1 * 60:04.1f}′W"
        in command("fix", TWILIGHT).stdout
    )


def test_rounds_are_found_by_label_and_sights_keep_the_files_order(command):
    rows = [row(body, -at, round=label) for at, body in enumerate(STARS) for label in "ba"]
    found = command("fix", "-", "--json", log=log_of(rows)).objects
    assert [each["round"] for each in found] == ["b", "a"]
    assert [each["body"] for each in found[0]["sights"]] == list(STARS)
    assert (found[0]["time"], found[0]["gnss"]) == ("2026-12-21T20:30:00Z", None)
    assert miles_off(found[0]) < 0.02


def test_a_label_is_matched_in_any_case_and_a_missing_one_is_mentioned(command):
    rows = [row(body, round=label) for body, label in zip(STARS, ("Dusk", "dusk.", "", "DUSK"), strict=True)]
    result = command("fix", "-", "--json", log=log_of(rows))
    assert [(each["round"], len(each["sights"])) for each in result.objects] == [("Dusk", 3), (None, 1)]
    assert "no round label, from row 4" in result.stderr
    assert [each["body"] for each in command("reduce", "-", "--json", log=log_of(rows)).objects] == list(
        STARS
    )


def test_a_round_with_no_fix_is_a_result(command):
    for count, candidates in ((1, 0), (2, 2)):
        result = command("fix", "-", "--json", log=log_of([row(body) for body in STARS[:count]]))
        [found] = result.objects
        assert (result.exit_code, found["position"], found["ellipse95"]) == (0, None, None)
        assert len(found["candidates"]) == candidates and found["warnings"]
    two = log_of([row(body) for body in STARS[:2]])
    assert miles_off(command("fix", "-", "--json", "--dr", "20 00N 40 00W", log=two).objects[0]) < 0.02


def test_course_and_speed_from_options_or_rows_and_at(command):
    rows = [row(body, -60 * at, sailed(*SHIP, 200, -12 * at)) for at, body in enumerate(STARS[:3])]
    by_options = ["fix", "-", "--json", "--course", 200, "--speed", 12]
    [found] = command(*by_options, log=log_of(rows)).objects
    assert miles_off(found) < 0.02
    in_rows = log_of([*rows[:2], rows[2] | {"course": 200, "speed": 12}])
    assert command("fix", "-", "--json", log=in_rows).objects == [found]
    [later] = command(*by_options, "--at", "2026-12-21 22:30", log=log_of(rows)).objects
    assert miles_off(later, sailed(*SHIP, 200, 24)) < 0.02
    [no_drift] = command(*by_options, "--drift-sigma", 0, log=log_of(rows)).objects
    assert no_drift["ellipse95"]["major_nm"] < found["ellipse95"]["major_nm"] < later["ellipse95"]["major_nm"]


def test_an_option_that_the_file_overrides_is_mentioned(command):
    result = command("fix", TWILIGHT, "--dr", "0,0", "--speed", 9)
    assert re.findall(r"(--\w+) is not used", result.stderr) == ["--dr", "--speed"]


def test_an_unknown_body_is_named_from_its_bearing(command):
    rows = [*map(row, STARS[:3]), row("Hamal") | {"body": "unknown", "bearing": 80}]
    [found] = command("fix", "-", "--json", log=log_of(rows)).objects
    assert (found["sights"][3]["body"], found["sights"][3]["used"]) == ("Hamal", True)


def test_an_offered_correction_mends_the_row(command):
    rows = [row(body) for body in (*STARS, "Enif", "Capella")]
    for spoiled in ({"body": "Deneb"}, {"hs": rows[0]["hs"] - 1}, {"time": "2026-12-21T21:30:00Z"}):
        [found] = command("fix", "-", "--json", log=log_of([rows[0] | spoiled, *rows[1:]])).objects
        correction = found["sights"][0]["diagnosis"]["correction"]
        assert set(correction) == set(spoiled)
        [mended] = command("fix", "-", "--json", log=log_of([rows[0] | correction, *rows[1:]])).objects
        assert all(each["used"] and abs(each["residual_arcmin"]) < 0.02 for each in mended["sights"])


@pytest.mark.parametrize(
    ("shift", "words"), [({"seconds": 60}, "A clock 60 s fast"), ({"days": -1}, "one day too early")]
)
def test_a_wrong_clock_or_date_is_offered_as_the_cause_of_a_divergence(command, shift, words):
    cells = {"time": (DUSK + timedelta(**shift)).isoformat(), "gnss_lat": SHIP[0], "gnss_lon": SHIP[1]}
    assert words in command("fix", "-", log=log_of([row(body, **cells) for body in STARS])).stdout


def test_reduce_works_each_sight_at_its_dr_or_gnss_position(command):
    rows = [
        row("Moon", limb="lower", dr_lat=21.5, dr_lon=-38.3),
        row("Vega", round="b", gnss_lat=21.5, gnss_lon=-38.3),
    ]
    rows[0]["round"] = "a"
    moon, vega = command("reduce", "-", "--json", log=log_of(rows)).objects
    for sheet in (moon, vega):
        assert abs(sheet["intercept_nm"]) < 0.01 and 0 < sheet["zn_deg"] < 360 and sheet["dec_deg"] > 0
        assert sheet["lha_deg"] == pytest.approx(sheet["gha_deg"] - 38.3)
        added_arcmin = sum(value for key, value in sheet.items() if key.endswith("_arcmin"))
        assert sheet["hs_deg"] + added_arcmin / 60 == pytest.approx(sheet["ho_deg"])
        assert sheet["hc_deg"] == pytest.approx(sheet["ho_deg"], abs=0.001)
    [late] = command("reduce", "-", "--json", "--dut1", 4, log=log_of(rows[1:])).objects
    assert late["gha_deg"] - vega["gha_deg"] == pytest.approx(1 / 60, abs=1e-4)
    [nowhere] = command("reduce", "-", "--json", log=log_of([row("Vega")])).objects
    assert (nowhere["hc_deg"], nowhere["ho_deg"]) == (None, vega["ho_deg"])


def test_almanac_takes_a_date_alone_and_gives_the_daily_page(command):
    page = command("almanac", "2026-12-21", "--json").objects
    assert len(page) == 65 and page[0]["body"] == "Aries"
    keys = ["body", "time", "gha_deg", "dec_deg", "sha_deg", "sd_arcmin", "hp_arcmin"]
    assert all(list(each) == keys and each["time"] == "2026-12-21T00:00:00Z" for each in page)
    # The Nautical Almanac's figures.
    assert "198°46.2′  10°24.6′S" in command("almanac", "2025-01-04 05:00", "--body", "moon").stdout


def test_calibrate_finds_the_reversed_sign(command):
    [found] = command(
        "calibrate", ROOT / "examples" / "calibration.csv", "--position", "16 45N 25 12W", "--json"
    ).objects
    assert (found["index_sign_reversed"], found["proposed"]["ic"]) == (True, -1.2)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"hs": "41 75.0"}, "row 3, column hs: .*minutes"),
        ({"body": "Fomalhout"}, "row 3, column body: .*Did you mean Fomalhaut"),
        ({"body": "Sun"}, "row 3, column limb"),
        ({"eye_m": ""}, "row 3, column eye_m: .*height of eye"),
        ({"time": "2060-01-01T00:00:00Z"}, "row 3, column time: .*outside the almanac"),
        ({"speed": 5}, "row 3, column course"),
    ],
)
def test_a_bad_row_exits_2_with_file_row_column_and_cause(command, tmp_path, cells, message):
    path = tmp_path / "log.csv"
    path.write_text(log_of([row("Vega"), row("Fomalhaut") | cells]))
    result = command("fix", path)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert re.search(rf"log\.csv, {message}", result.stderr)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["fix", "missing.csv"], "missing.csv: No such file"),
        (["fix", TWILIGHT, "--sigma", 0], "--sigma: 0 is not between"),
        (["fix", TWILIGHT, "--bias-sigma", "nan"], "--bias-sigma"),
        (["fix", TWILIGHT, "--dr", "91,0"], "--dr"),
        (["fix", TWILIGHT, "--at", "2025-12-21 20:30"], "--at: The time of the fix is more than 30 days"),
        (["fix", TWILIGHT, "--json", "--gpx"], "Choose one"),
        (["fix", ROOT / "examples" / "calibration.csv", "--speed", 5], "--speed needs --course"),
        (["calibrate", TWILIGHT], "twilight.csv: Calibration needs at least 5"),
        (["almanac", "2060-01-01"], "TIME: .*outside the almanac"),
        (["almanac", "--body", "Vaga"], "--body: .*Vega"),
    ],
)
def test_bad_arguments_exit_2_and_are_named(command, words, message):
    result = command(*words)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.search(message, result.stderr)


def test_the_version_needs_no_installed_distribution():
    assert tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"] == __version__
    assert json.loads((ROOT / "package.json").read_text())["version"] == __version__
    script = "import sys; sys.modules['importlib.metadata'] = None; import signalk_celestial.__main__"
    done = subprocess.run(
        [sys.executable, "-c", script, "--version"], capture_output=True, text=True, check=True
    )
    assert done.stdout == f"celestial, version {__version__}\n"
