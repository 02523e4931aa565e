"""Electrical impedance tomography: which electrodes are bad?"""

from typing import TYPE_CHECKING

from sensorvet.lazy_imports import defer_imports

if TYPE_CHECKING:
    from sensorvet.eit.evaluation import evaluate
    from sensorvet.eit.reading import read_frames, read_jacobian
    from sensorvet.eit.ring import Ring
    from sensorvet.eit.simulation import simulate
    from sensorvet.eit.training import train

__all__ = ["Ring", "evaluate", "read_frames", "read_jacobian", "simulate", "train"]

defer_imports(
    __name__,
    {
        "evaluation": ["evaluate"],
        "reading": ["read_frames", "read_jacobian"],
        "ring": ["Ring"],
        "simulation": ["simulate"],
        "training": ["train"],
    },
)
