"""Bioimpedance spectroscopy: is a sweep clean, or which type of error does it show?"""

from sensorvet.bis.correction import Correction, correct
from sensorvet.bis.evaluation import evaluate
from sensorvet.bis.reading import read_labelled, read_sweeps
from sensorvet.bis.simulation import simulate
from sensorvet.bis.sweep import Series, Sweep, sweeps
from sensorvet.bis.training import train

__all__ = [
    "Correction",
    "Series",
    "Sweep",
    "correct",
    "evaluate",
    "read_labelled",
    "read_sweeps",
    "simulate",
    "sweeps",
    "train",
]
