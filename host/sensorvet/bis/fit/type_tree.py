"""The tree that names the types: one question a stage, from the paper's definitions."""

from dataclasses import dataclass

import numpy as np

from sensorvet.bis.labelled import Groups
from sensorvet.bis.model import Stage, binary_stage
from sensorvet.bis.schema import Tail
from sensorvet.bis.sweep import CLASSES
from sensorvet.detection.lda import least_squares, margin_least_squares


@dataclass(frozen=True)
class Question:
    features: tuple[Tail, ...]
    yes: "str | Question"
    no: "str | Question"
    simulated: bool = True
    # The bias and weights of a question that the types' definitions answer. Others are learned.
    rule: tuple[float, ...] = ()
    # Fixed weights of the features, if only a threshold on their sum is learned.
    blend: tuple[float, ...] = ()


def _beyond_noise(
    feature: Tail, sign: int, least: float, errors: float, yes: str | Question, no: str | Question
) -> Question:
    """Whether sign * feature passes `least` by this many standard errors of a slope."""
    # Scaled so that a clear case has a margin of about 1, as in a learned stage.
    rule = (-10 * least, 10.0 * sign, -10 * errors)
    return Question((feature, Tail.SLOPE_ERROR), yes, no, rule=rule)


def _r_rises(yes: str, no: str) -> Question:
    return _beyond_noise(Tail.R_SLOPE, 1, 0.03, 2, yes, no)


# The paper gives no line between B and C that a simulator could follow, so only data draws it.
# C's hook is higher and steeper: the measure is where it would stand half an octave further on.
ENDS_HIGH = Question((Tail.HEIGHT, Tail.X_SLOPE), "C", "B", simulated=False, blend=(1, 0.5))
TURNS_EARLY = Question((Tail.X_SLOPE, Tail.DISTANCE), "A", ENDS_HIGH)
ENDS_INDUCTIVE = _beyond_noise(
    Tail.HEIGHT, -1, 0.005, 0.5, _r_rises("F", "E"), _r_rises("D", "clean")
)
TURNS_OUTWARD = _beyond_noise(Tail.X_SLOPE, 1, 0.002, 1.5, TURNS_EARLY, ENDS_INDUCTIVE)


def _classes(node: str | Question) -> set[str]:
    return {node} if isinstance(node, str) else _classes(node.yes) | _classes(node.no)


def _grow(node: str | Question, measured: Groups, simulated: Groups) -> str | Stage | None:
    """None if no measured series belongs below this node."""
    if isinstance(node, str):
        return node if any(label == node for label, _ in measured) else None
    yes, no = _grow(node.yes, measured, simulated), _grow(node.no, measured, simulated)
    if yes is None or no is None:
        return yes or no
    if node.rule:
        return binary_stage(node.features, np.array(node.rule), yes, no)
    rows, signs, weights = [], [], []
    for side, sign in ((node.yes, 1.0), (node.no, -1.0)):
        for source in (measured, simulated) if node.simulated else (measured,):
            # Sweeps of a series are near copies, so series count equally, whatever their length.
            series = [features for label, features in source if label in _classes(side)]
            for features in series:
                rows.append(features[:, node.features])
                signs += [sign] * len(features)
                weights += [1 / (len(series) * len(features))] * len(features)
    mixing = np.array([node.blend]) if node.blend else np.eye(len(node.features))
    terms = np.concatenate(rows) @ mixing.T
    fitted = margin_least_squares(terms, np.array(signs), np.array(weights))
    return binary_stage(node.features, np.append(fitted[0], fitted[1:] @ mixing), yes, no)


def type_tree(measured: Groups, simulated: Groups) -> Stage:
    labels = sorted({label for label, _ in measured})
    if not set(labels) <= set(CLASSES):
        # Nothing is known of a user's own classes, so one stage gets every feature of shape.
        rows = np.concatenate([features[:, : Tail.SLOPE_ERROR] for _, features in measured])
        classes = [labels.index(label) for label, features in measured for _ in features]
        return Stage(list(Tail)[:-1], least_squares(rows, np.eye(len(labels))[classes]), labels)
    root = _grow(TURNS_OUTWARD, measured, [group for group in simulated if group[0] in labels])
    assert isinstance(root, Stage)
    return root
