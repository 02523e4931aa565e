"""Correlated channels, such as ECG leads: which of them are bad?"""

from typing import TYPE_CHECKING

from sensorvet.lazy_imports import defer_imports

if TYPE_CHECKING:
    from sensorvet.channels.ecg.evaluation import evaluate_ecg
    from sensorvet.channels.ecg.records import read_labelled, read_motion, read_sound
    from sensorvet.channels.ecg.training import train_ecg
    from sensorvet.channels.evaluation import evaluate
    from sensorvet.channels.simulation import simulate
    from sensorvet.channels.training import train

__all__ = [
    "evaluate",
    "evaluate_ecg",
    "read_labelled",
    "read_motion",
    "read_sound",
    "simulate",
    "train",
    "train_ecg",
]

defer_imports(
    __name__,
    {
        "ecg.evaluation": ["evaluate_ecg"],
        "ecg.records": ["read_labelled", "read_motion", "read_sound"],
        "ecg.training": ["train_ecg"],
        "evaluation": ["evaluate"],
        "simulation": ["simulate"],
        "training": ["train"],
    },
)
