"""The paper's evolutionary feature selection."""

from collections.abc import Container

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.detection.lda import normal_matrix, with_bias

FOLDS = 5
POPULATION = 50
PARENTS = 5
GENERATIONS = 100
MUTATION_TRIES = 10


def stratified_folds(classes: Indices, rng: np.random.Generator) -> Indices:
    shuffled = rng.permutation(len(classes))
    folds = np.empty_like(classes)
    folds[shuffled[np.argsort(classes[shuffled], kind="stable")]] = np.arange(len(classes)) % FOLDS
    return folds


class CrossValidation:
    """Scores subsets of features. The normal equations are formed once for each fold."""

    def __init__(self, features: Floats, classes: Indices, folds: Indices) -> None:
        design, targets = with_bias(features), np.eye(classes.max() + 1)[classes]
        held = [folds == fold for fold in np.unique(folds)]
        self._left = np.array([normal_matrix(design[~out]) for out in held])
        self._right = np.array([design[~out].T @ targets[~out] for out in held])
        self._held = [(design[out], targets[out], classes[out]) for out in held]

    def errors(self, subset: Flags) -> tuple[Floats, float]:
        """Each fold's error rate, and the squared error over all folds."""
        used = np.flatnonzero(np.append(True, subset))
        weights = np.linalg.solve(self._left[:, used[:, None], used], self._right[:, used])
        rates, squared = [], 0.0
        for fitted, (design, targets, classes) in zip(weights, self._held, strict=True):
            scores = design[:, used] @ fitted
            rates.append(np.count_nonzero(scores.argmax(axis=1) != classes) / len(classes))
            squared += float(((scores - targets) ** 2).sum())
        return np.array(rates), squared


def _limit(subset: Flags, most: int, rng: np.random.Generator) -> Flags:
    if (excess := np.count_nonzero(subset) - most) > 0:
        subset[rng.permutation(np.flatnonzero(subset))[:excess]] = False
    if not subset.any():
        subset[rng.integers(len(subset))] = True
    return subset


def _breed(
    parents: list[Flags], tried: Container[bytes], most: int, rng: np.random.Generator
) -> list[Flags]:
    population = {parent.tobytes(): parent for parent in parents}
    for _ in range(POPULATION - len(parents)):
        mother, father = (parents[i] for i in rng.permutation(len(parents))[:2])
        child = _limit(np.where(rng.random(len(mother)) < 0.5, mother, father), most, rng)
        # Only repeats mutate. Counting those of earlier generations keeps the search moving.
        for _ in range(MUTATION_TRIES):
            if (key := child.tobytes()) not in population and key not in tried:
                break
            child[rng.integers(len(child))] ^= True
            child = _limit(child, most, rng)
        population[child.tobytes()] = child
    return list(population.values())


def select_features(
    features: Floats, classes: Indices, most: int, rng: np.random.Generator
) -> tuple[list[int], Floats]:
    """The best subset found of at most `most` features, and its error rate in each fold."""
    validation = CrossValidation(features, classes, stratified_folds(classes, rng))
    known: dict[bytes, tuple[float, float]] = {}

    def fitness(subset: Flags) -> tuple[float, float]:
        if (key := subset.tobytes()) not in known:
            rates, squared = validation.errors(subset)
            # Rounded, so that the last bits of a BLAS do not reorder candidates.
            known[key] = (round(float(rates.mean()), 9), round(squared, 4))
        return known[key]

    parents = [
        _limit(bits, most, rng) for bits in rng.random((POPULATION, features.shape[1])) < 0.5
    ]
    parents = sorted(parents, key=fitness)[:PARENTS]
    for _ in range(GENERATIONS - 1):
        parents = sorted(_breed(parents, known, most, rng), key=fitness)[:PARENTS]
    return np.flatnonzero(parents[0]).tolist(), validation.errors(parents[0])[0]
