import json

import pytest
from click.testing import CliRunner

from signalk_celestial.cli import celestial


@pytest.fixture
def command():
    """Runs `celestial`, with `log` on standard input. Any exception but an exit fails the test."""

    def run(*words, log=None):
        result = CliRunner().invoke(celestial, [str(word) for word in words], log, catch_exceptions=False)
        result.objects = (
            [json.loads(line) for line in result.stdout.splitlines()] if "--json" in words else None
        )
        return result

    return run
