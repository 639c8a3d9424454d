"""The engine as the Node side meets it: a process, and the files that describe it."""

import json
import subprocess
import sys
from pathlib import Path

from signalk_celestial.engine.describe import files

MANIFEST = Path(__file__).parents[3] / "manifest"


def test_the_manifests_descriptions_are_current():
    """If not, run `python -m signalk_celestial.engine.describe` from the root."""
    for name, text in files().items():
        assert outline(json.loads((MANIFEST / name).read_text())) == outline(json.loads(text)), name


def outline(node):
    """Without what one version of pydantic words differently from another."""
    if isinstance(node, dict):
        return {key: outline(value) for key, value in node.items() if key != "additionalProperties"}
    return [outline(each) for each in node] if isinstance(node, list) else node


def test_the_process_names_a_wrong_setting_then_starts_and_ends_with_its_input(tmp_path):
    starts = [{"settings": given, "data_dir": str(tmp_path)} for given in ({"eye_m": -1}, {"python": "x"})]
    messages = [("start", starts[0]), ("start", starts[1]), ("http", {"operation": "get_fix"}), ("ping", {})]
    lines = (
        json.dumps({"id": at, "method": method, "params": each}) for at, (method, each) in enumerate(messages)
    )
    command = [sys.executable, "-m", "signalk_celestial.engine"]
    done = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True, timeout=60)
    answers = [each for each in map(json.loads, done.stdout.splitlines()) if "id" in each]
    assert "eye_m" in answers[0]["error"]["message"]
    assert "navigation.position" in answers[1]["result"]["subscribe"]
    assert (answers[2]["result"]["status"], answers[3]["result"]) == (404, {})
    assert (done.returncode, done.stderr) == (0, "")
