from sensorvet.arma.cycles import regular_cycle
from sensorvet.arma.method import ArmaMethod, Recipe
from sensorvet.arma.process import fit_as_the_paper

RECIPE = Recipe(
    automatic_order="eigenvalues",
    estimate=fit_as_the_paper,
    find_cycle=lambda samples, _rate_hz, _segment: (regular_cycle(samples), False),
    follows_drift=False,
    learn_limits=None,
)


class PaperMethod(ArmaMethod):
    has_further_tests = False
