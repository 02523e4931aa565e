"""One channel, such as a force plate: does it follow its own prediction?"""

from sensorvet.arma.decision import decide
from sensorvet.arma.evaluation import evaluate
from sensorvet.arma.simulation import simulate
from sensorvet.arma.training import train

__all__ = ["decide", "evaluate", "simulate", "train"]
