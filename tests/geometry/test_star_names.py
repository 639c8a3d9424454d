import pytest

from celestial_geometry import BODIES, STARS, NavigationError, find_body


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        (" VEGA ", "Vega"), ("Véga", "Vega"), ("α Lyr", "Vega"), ("49", "Vega"), ("#49", "Vega"),
        ("No. 49", "Vega"), ("49 Vega", "Vega"), ("Vega (49)", "Vega"), ("01", "Alpheratz"),
        ("Rigil", "Rigil Kentaurus"), ("Rigil Kent.", "Rigil Kentaurus"), ("Rigel", "Rigel"),
        ("Alnair", "Al Na'ir"), ("Al Na’ir", "Al Na'ir"), ("El Nath", "Elnath"), ("Kaus Aust.", "Kaus Australis"),
        ("Zuben'ubi", "Zubenelgenubi"), ("Deneb Kaitos", "Diphda"), ("λ Sco", "Shaula"), ("☉", "Sun"),
    ],
)  # fmt: skip
def test_spellings_and_nautical_almanac_numbers(typed, name):
    assert find_body(typed) == name


def test_no_spelling_hides_another_body():
    assert [find_body(name.lower()) for name in BODIES] == list(BODIES)
    named = [star for star in STARS if star.bayer]
    assert [find_body(star.bayer) for star in named] == [star.name for star in named]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("Sirus", "Did you mean Sirius"), ("Arcturas", "Did you mean Arcturus"), ("Zuben", "Zubenelgenubi"),
        ("58", "1 to 57"), ("4.9", "no body"), ("-5", "no body"), ("", "no body"), ("48 Vega", "disagree"),
        ("Aries", "point of reference"),
    ],
)  # fmt: skip
def test_a_near_miss_is_suggested_but_never_taken(typed, cause):
    with pytest.raises(NavigationError, match=cause):
        find_body(typed)
