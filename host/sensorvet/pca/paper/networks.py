"""For each variable, a back-propagation network that predicts it from its last ten values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.paper.schema import INPUTS

EPOCHS = 600
# Of Adam: its step, and the weight of each epoch in its averages of the gradient and its square.
RATE, MEAN_WEIGHT, SQUARE_WEIGHT = 0.03, 0.1, 0.01
# The output neuron's range reaches this far beyond the training values, as a share of theirs.
MARGIN = 0.25


def _sigmoid(x: Floats) -> Floats:
    return np.asarray((1 + np.tanh(x / 2)) / 2)


def _with_ones(inputs: Floats) -> Floats:
    return np.insert(inputs, 0, 1, axis=-1)


class Networks(NamedTuple):
    """The first axis is the variable. A neuron's first weight is its bias."""

    lowest: Floats
    span: Floats
    hidden: Floats
    output: Floats

    def layers(self, inputs: Floats) -> tuple[Floats, Floats]:
        """For inputs by variable, case and age, the oldest first."""
        activations = _sigmoid(_with_ones(inputs) @ self.hidden.transpose(0, 2, 1))
        return activations, _sigmoid(_with_ones(activations) @ self.output[..., None])[..., 0]

    def predict(self, inputs: Floats) -> Floats:
        return np.asarray(self.lowest[:, None] + self.span[:, None] * self.layers(inputs)[1])


def fit_networks(runs: Sequence[Floats], hidden: int, seed: int) -> tuple[Networks, Floats]:
    """From runs of standardized rows. Also gives each network's RMS error."""
    windows = [
        np.lib.stride_tricks.sliding_window_view(run, INPUTS + 1, axis=0)
        for run in runs
        if len(run) > INPUTS
    ]
    cases = np.concatenate(windows).transpose(1, 0, 2)
    inputs, wanted, rng = cases[..., :-1], cases[..., -1], np.random.default_rng(seed)
    extent = np.ptp(cases, axis=(1, 2)) + 1e-3
    # Each starts out as a rough average of its inputs.
    networks = Networks(
        lowest=cases.min(axis=(1, 2)) - MARGIN * extent,
        span=(1 + 2 * MARGIN) * extent,
        hidden=rng.normal(0.03, 0.03, (len(cases), hidden, INPUTS + 1)),
        output=np.tile([-2, *[4 / hidden] * hidden], (len(cases), 1)).astype(float),
    )
    targets = (wanted - networks.lowest[:, None]) / networks.span[:, None]
    weights = networks.hidden, networks.output
    means, squares = ([np.zeros_like(each) for each in weights] for _ in range(2))
    for epoch in range(1, EPOCHS + 1):
        activations, outputs = networks.layers(inputs)
        delta = (outputs - targets) * outputs * (1 - outputs)
        back = delta[..., None] * networks.output[:, None, 1:] * activations * (1 - activations)
        gradients = (
            back.transpose(0, 2, 1) @ _with_ones(inputs),
            (delta[:, None] @ _with_ones(activations))[:, 0],
        )
        # Adam's steps, as plain ones of a fixed size take thousands of epochs.
        for weight, gradient, mean, square in zip(weights, gradients, means, squares, strict=True):
            mean += MEAN_WEIGHT * (gradient - mean)
            square += SQUARE_WEIGHT * (gradient**2 - square)
            size = np.sqrt(square / (1 - (1 - SQUARE_WEIGHT) ** epoch))
            weight -= RATE * mean / (size + 1e-9)
    return networks, np.sqrt(np.mean((networks.predict(inputs) - wanted) ** 2, axis=1))
