"""Finding a body by the names, numbers and spellings that navigators use."""

from difflib import get_close_matches

from .errors import NavigationError
from .stars import STARS

PLANETS = ("Mercury", "Venus", "Mars", "Jupiter", "Saturn")
BODIES = ("Sun", "Moon", *PLANETS, *(star.name for star in STARS))

_SPELLINGS = {"Rigil": "Rigil Kentaurus", "Rigil Kent": "Rigil Kentaurus", "Kaus Aust": "Kaus Australis"}


def _key(name: str) -> str:
    return "".join(character for character in name.casefold() if character.isalnum())


_BY_KEY = {
    **{_key(star.bayer): star.name for star in STARS},
    **{str(star.number): star.name for star in STARS if star.number},
    **{_key(spelling): name for spelling, name in _SPELLINGS.items()},
    **{_key(name): name for name in BODIES},
}


def find_body(name: str) -> str:
    """The almanac's name for a body, whatever the letter case and punctuation."""
    found = _BY_KEY.get(_key(name))
    if found is None:
        near = get_close_matches(_key(name), _BY_KEY, n=1, cutoff=0.7)
        hint = f" Did you mean {_BY_KEY[near[0]]}?" if near else ""
        raise NavigationError(f"The almanac has no body called {name!r}.{hint}", "body")
    return found
