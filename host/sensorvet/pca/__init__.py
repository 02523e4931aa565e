"""Rows of related variables, such as breaths: which value is bad, and what should it be?"""

from sensorvet.pca.evaluation import evaluate
from sensorvet.pca.simulation import simulate
from sensorvet.pca.training import train

__all__ = ["evaluate", "simulate", "train"]
