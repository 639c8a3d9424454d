"""The tail probabilities that the tests of a fix need."""

from functools import cache
from math import erfc, exp, lgamma, log, sqrt
from statistics import NormalDist


def chi_square_tail(value: float, freedom: int) -> float:
    """The chance of exceeding `value`, from the finite series for whole degrees of freedom."""
    if value <= 0 or freedom < 1:
        return 1.0
    half, is_odd = value / 2, freedom % 2
    powers = (step + is_odd / 2 for step in range(freedom // 2))
    series = sum(exp(power * log(half) - half - lgamma(power + 1)) for power in powers)
    return series + is_odd * erfc(sqrt(half))


@cache
def sigmas_for(chance: float, tests: int = 1) -> float:
    """The deviation that the worst of so many sound normal values exceeds with this chance, either way."""
    return NormalDist().inv_cdf(1 - chance / tests / 2)
