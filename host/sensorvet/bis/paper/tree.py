"""The two classification schemes of Ayllón et al. (2016)."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.bis.model import Stage, binary_stage
from sensorvet.bis.paper.selection import FOLDS, select_features, stratified_folds
from sensorvet.detection.lda import least_squares

Scheme = Literal["divide-and-conquer", "all-at-once"]
SCHEMES: tuple[Scheme, ...] = ("divide-and-conquer", "all-at-once")
PAPER_FEATURES = 7
# Divide and conquer first takes each of these as the other, and then splits the pair.
MERGED = {"C": "B", "F": "E"}


def first_step(labels: Sequence[str], scheme: str) -> tuple[list[list[str]], Indices]:
    """The groups of classes that the first stage tells apart, and each sample's group."""
    present = sorted(set(labels))
    groups: dict[str, list[str]] = {}
    for label in present:
        key = MERGED.get(label, label) if scheme == "divide-and-conquer" else label
        groups.setdefault(key, []).append(label)
    members = list(groups.values()) if len(groups) > 1 else [[label] for label in present]
    number = {label: index for index, group in enumerate(members) for label in group}
    return members, np.array([number[label] for label in labels])


def fisher_scores(features: Floats, first: Flags) -> Floats:
    mean = features.mean(axis=0)
    between = sum(
        side.sum() * (features[side].mean(axis=0) - mean) ** 2 for side in (first, ~first)
    )
    return np.asarray(between / np.maximum(features.var(axis=0), 1e-10))


def _second_step(
    features: Floats, first: Flags, pair: Sequence[str], rng: np.random.Generator
) -> Stage:
    """One feature, with the mean of the thresholds that LS-LDA finds in five folds."""
    best = int(np.argmax(fisher_scores(features, first)))
    values, signs = features[:, [best]], np.where(first, 1.0, -1.0)
    folds = stratified_folds(first.astype(np.intp), rng)
    kept = [folds != fold for fold in range(FOLDS)]
    bias, slope = np.array([least_squares(values[keep], signs[keep]) for keep in kept]).T
    threshold = np.mean(-bias / np.where(slope == 0, 1, slope))
    return binary_stage([best], slope.mean() * np.array([-threshold, 1]), pair[0], pair[1])


def paper_tree(
    features: Floats, labels: Sequence[str], scheme: str, most: int, rng: np.random.Generator
) -> Stage:
    groups, classes = first_step(labels, scheme)
    selected, _ = select_features(features, classes, most, rng)
    targets: list[str | Stage] = []
    for number, group in enumerate(groups):
        inside = classes == number
        first = np.array(labels)[inside] == group[0]
        targets.append(_second_step(features[inside], first, group, rng) if group[1:] else group[0])
    weights = least_squares(features[:, selected], np.eye(len(groups))[classes])
    return Stage(selected, weights, targets)
