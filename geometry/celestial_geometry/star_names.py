"""Finding a body by the names, numbers and spellings that navigators use."""

import re
import unicodedata
from difflib import get_close_matches

from .errors import NavigationError
from .stars import NAVIGATIONAL_STARS, STARS

PLANETS = ("Mercury", "Venus", "Mars", "Jupiter", "Saturn")
BODIES = ("Sun", "Moon", *PLANETS, *(star.name for star in STARS))

# Older names, the almanacs' abbreviations, and the Sun and Moon in other logbooks' languages.
_SPELLINGS = {
    "Sun": ("☉", "The Sun", "Sol", "Soleil", "Sonne", "Sole", "Zon"),
    "Moon": ("☾", "☽", "The Moon", "Luna", "Lune", "Mond", "Maan"),
    "Mercury": ("☿",),
    "Venus": ("♀",),
    "Mars": ("♂",),
    "Jupiter": ("♃",),
    "Saturn": ("♄",),
    "Adhara": ("Adara",),
    "Alkaid": ("Benetnasch", "Benetnash"),
    "Alphecca": ("Alphekka", "Alphacca", "Gemma"),
    "Alpheratz": ("Sirrah",),
    "Betelgeuse": ("Betelgeux", "Betelgeuze", "Betelguese", "Beteigeuze"),
    "Diphda": ("Deneb Kaitos",),
    "Elnath": ("Alnath", "Nath"),
    "Eltanin": ("Etamin",),
    "Gienah": ("Gienah Corvi",),
    "Hadar": ("Agena", "Beta Centauri"),
    "Kaus Australis": ("Kaus Aust", "Kaus Austr"),
    "Kochab": ("Kocab", "Kokab"),
    "Mimosa": ("Becrux", "Beta Crucis"),
    "Mirfak": ("Mirphak",),
    "Polaris": ("Pole Star", "North Star"),
    "Rigil Kentaurus": ("Rigil", "Rigil Kent", "Rigel Kent", "Rigel Kentaurus", "Alpha Centauri"),
    "Schedar": ("Shedar", "Schedir", "Shedir"),
    "Suhail": ("Al Suhail",),
    "Zubenelgenubi": ("Zuben'ubi",),
}
_GREEK_NAMES = {
    code: unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(ord("α"), ord("ω") + 1)
}
_NUMBERED = {star.number: star.name for star in STARS if star.number}
_NUMBER = r"(?:#|no\.?|star)? ?(\d{1,3})\.?"
_NUMBER_ALONE = re.compile(_NUMBER, re.ASCII | re.IGNORECASE)
_NUMBER_BESIDE_NAME = re.compile(rf"^{_NUMBER}\W+|\W+{_NUMBER}\)?$", re.ASCII | re.IGNORECASE)
_LONGEST_NAME = 60


def _key(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_GREEK_NAMES)
    return "".join(each for each in letters if each.isalnum() or unicodedata.category(each) == "So")


_CANONICAL = frozenset(BODIES)
_BY_KEY = {
    **{_key(star.bayer): star.name for star in STARS if star.bayer},
    **{_key(spelling): name for name, spellings in _SPELLINGS.items() for spelling in spellings},
    **{_key(name): name for name in BODIES},
}
_USUAL_KEYS = [_key(name) for name in ("Sun", "Moon", *PLANETS, *NAVIGATIONAL_STARS)]


def find_body(name: str) -> str:
    """The almanac's name for a body, whatever the letter case, accents and punctuation.

    Also takes a star's Nautical Almanac number ("49", "49 Vega") or Bayer name ("α Lyr").
    A near miss is never accepted, only suggested: Rigel and Rigil are 100° apart.
    """
    if name in _CANONICAL:
        return name
    text = " ".join(name.split())[:_LONGEST_NAME]
    if alone := _NUMBER_ALONE.fullmatch(text):
        if int(alone[1]) not in _NUMBERED:
            raise NavigationError(f"No star has the number {alone[1]}; they run from 1 to 57.", "body")
        return _NUMBERED[int(alone[1])]
    if found := _BY_KEY.get(_key(text)):
        return found
    beside = _NUMBER_BESIDE_NAME.search(text)
    if beside and (found := _BY_KEY.get(_key(text.replace(beside[0], "", 1)))):
        if _NUMBERED.get(int(beside[1] or beside[2])) != found:
            raise NavigationError(f"The name and the star number in {text!r} disagree.", "body")
        return found
    raise NavigationError(f"The almanac has no body called {text!r}.{_hint(_key(text))}", "body")


def _hint(key: str) -> str:
    if key == "aries":
        return " Aries is only a point of reference."
    near = (
        get_close_matches(key, _USUAL_KEYS, n=1, cutoff=0.8)
        or get_close_matches(key, _BY_KEY, n=1, cutoff=0.85)
        or [usual for usual in _USUAL_KEYS if len(key) > 3 and usual.startswith(key)]
        or get_close_matches(key, _USUAL_KEYS, n=1, cutoff=0.65)
    )
    return f" Did you mean {_BY_KEY[near[0]]}?" if near else ""
