"""The first release's default method, and its trainer, which released programs still call."""

import numpy as np
import pytest

from sensorvet import eit
from sensorvet.compat.eit.calibration import calibrate, from_physics
from sensorvet.detection.registry import detector_for
from sensorvet.detection.sensor_scores import scores_of
from sensorvet.eit import simulation
from sensorvet.eit.detector import frame_exponent
from sensorvet.eit.quantizer import to_table
from sensorvet.eit.sensitivity import disc
from sensorvet.eit.training import float_scores


def test_a_table_of_fixed_noise_levels_still_agrees_with_its_float_model():
    ring, good = eit.Ring(), eit.simulate(seed=1)
    frames = simulation.with_noise(ring, eit.simulate(frames=30), [4], 5, np.random.default_rng(0))
    model = calibrate(ring, disc(ring), [good])
    detector = detector_for(table := to_table(model, {}, frame_exponent(good)))
    fixed = scores_of(table, detector.records(frames))
    assert detector.kernel_method == "fixed_noise"
    assert fixed[:, 4] == pytest.approx(float_scores(model, frames)[:, 4], rel=0.1)
    assert fixed[:, 4].min() > 1


def test_its_factors_give_the_leave_out_inverses():
    ring = eit.Ring(8)
    model = from_physics(ring, disc(ring), 40)
    precision, own, factor = (
        np.eye(40) - model.basis.T @ model.basis,
        model.lists[3],
        model.lifts[3],
    )
    assert np.eye(20) + factor.T @ factor == pytest.approx(
        np.linalg.inv(precision[np.ix_(own, own)])
    )
