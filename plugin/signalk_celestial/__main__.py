"""`python -m signalk_celestial` is the `celestial` command."""

from .cli import main

main()
