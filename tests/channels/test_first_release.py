"""What only the tables of the first release use: the method `screen`, and the noise limit."""

import numpy as np
import pytest

import sensorvet
from sensorvet import channels
from sensorvet.device.emulators.qemu import MACHINES
from support import GOLDEN

TABLE = sensorvet.load_table(GOLDEN / "format1-builtin-ecg.svt")


# The M0's firmware is optimized for size, and the twin for speed.
@pytest.mark.parametrize("target", ["twin", "micropython", "qemu:m0"])
def test_the_noise_limit_names_a_lead_with_no_beats(target, need):
    need(*{"twin": [], "micropython": ["micropython"]}.get(target, MACHINES["qemu:m0"].programs))
    ecg = channels.simulate(3, seed=2)
    samples = ecg.samples.copy()
    samples[:, 8] = 0.3 * np.random.default_rng(0).normal(size=len(samples))
    (verdict,) = sensorvet.check(TABLE, ecg.holding(samples), on=target)
    assert (verdict.label, verdict.sensors) == ("noisy", ("V3",))
