"""A released name of `bis.evaluation`."""

from typing import NamedTuple


class Trial(NamedTuple):
    truth: str
    fixed: str
    floating: str
    cole_deviation: float
