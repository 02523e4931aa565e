"""One channel, such as a force plate: does it follow its own prediction?"""

from typing import TYPE_CHECKING

from sensorvet.lazy_imports import defer_imports

if TYPE_CHECKING:
    from sensorvet.arma.decision import decide
    from sensorvet.arma.evaluation import evaluate
    from sensorvet.arma.flags import evaluate_flagged
    from sensorvet.arma.simulation import simulate
    from sensorvet.arma.training import train

__all__ = ["decide", "evaluate", "evaluate_flagged", "simulate", "train"]

defer_imports(
    __name__,
    {
        "decision": ["decide"],
        "evaluation": ["evaluate"],
        "flags": ["evaluate_flagged"],
        "simulation": ["simulate"],
        "training": ["train"],
    },
)
