"""Bioimpedance spectroscopy: use a sweep, correct it, or measure again?"""

from typing import TYPE_CHECKING

from sensorvet.lazy_imports import defer_imports

if TYPE_CHECKING:
    from sensorvet.bis.correction import Correction, correct
    from sensorvet.bis.evaluation import evaluate
    from sensorvet.bis.reading import Survey, read_labelled, read_survey, read_sweeps
    from sensorvet.bis.simulation import simulate
    from sensorvet.bis.survey_evaluation import evaluate_survey
    from sensorvet.bis.sweep import Series, Sweep, sweeps
    from sensorvet.bis.training import train

__all__ = [
    "Correction",
    "Series",
    "Survey",
    "Sweep",
    "correct",
    "evaluate",
    "evaluate_survey",
    "read_labelled",
    "read_survey",
    "read_sweeps",
    "simulate",
    "sweeps",
    "train",
]

defer_imports(
    __name__,
    {
        "correction": ["Correction", "correct"],
        "evaluation": ["evaluate"],
        "reading": ["Survey", "read_labelled", "read_survey", "read_sweeps"],
        "simulation": ["simulate"],
        "survey_evaluation": ["evaluate_survey"],
        "sweep": ["Series", "Sweep", "sweeps"],
        "training": ["train"],
    },
)
