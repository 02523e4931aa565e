"""A released name of `arma.evaluation`."""

from sensorvet.arma.simulation import FAULTS, GAINS
from sensorvet.evaluation.trials import UNTOUCHED

CONDITIONS = (UNTOUCHED, *FAULTS, *GAINS)
