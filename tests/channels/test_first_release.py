"""What only the first release's tables use: the method `screen`, the noise limit, and no pace."""

import numpy as np
import pytest
from sensorvet.naming import sensor_verdict

import sensorvet
from sensorvet import channels
from sensorvet.channels.quantizer import to_table
from sensorvet.channels.training import fit
from sensorvet.compat.channels.retired import calibrate
from sensorvet.detection.registry import detector_for
from sensorvet.detection.streams import scales_of
from sensorvet.device.emulators.qemu import MACHINES
from support import GOLDEN

TABLE = sensorvet.load_table(GOLDEN / "format1-builtin-ecg.svt")


@pytest.mark.parametrize(
    ("name", "method"),
    [("channels-default", "calibrated"), ("channels-paper", "paper"), ("builtin-ecg", "screen")],
)
def test_its_tables_keep_their_methods_and_have_no_delay(name, method):
    detector = detector_for(sensorvet.load_table(GOLDEN / f"format1-{name}.svt"))
    assert (detector.kernel_method, detector.delay) == (method, 0)


def test_its_ecg_table_takes_any_rate_but_needs_all_the_leads():
    ecg = channels.simulate(3, seed=2)
    assert [verdict.verdict for verdict in sensorvet.check(TABLE, ecg.resampled(1000))] == ["ok"]
    with pytest.raises(sensorvet.InputError, match="V6"):
        sensorvet.check(TABLE, ecg.picked(range(11)))


@pytest.mark.parametrize("method", ["default", "paper"])
def test_its_sensor_verdict_has_the_f_ratio_of_the_papers_method(method):
    ecg = channels.simulate(4)
    detector = detector_for(channels.train(ecg, method))
    details = sensor_verdict(detector.table, 0, detector.records(ecg)[0], {}).details
    assert ("f_ratio" in details) == (method == "paper")
    assert details.items() <= sensorvet.check(detector.table, ecg)[0].details.items()


def test_its_calibrate_gives_the_model_that_train_fits():
    ecg = channels.simulate(4)
    model, meta = fit([ecg], "default", None)
    scales = scales_of(meta)
    counts, electrodes = [np.rint(ecg.samples * scales)], model.electrodes
    again = calibrate(counts, ecg.names, model.window, electrodes, scales, "default")
    assert to_table(again, meta).data == to_table(model, meta).data


# The M0's firmware is optimized for size, and the twin for speed.
@pytest.mark.parametrize("target", ["twin", "micropython", "qemu:m0"])
def test_the_noise_limit_names_a_lead_with_no_beats(target, need):
    need(*{"twin": [], "micropython": ["micropython"]}.get(target, MACHINES["qemu:m0"].programs))
    ecg = channels.simulate(3, seed=2)
    samples = ecg.samples.copy()
    samples[:, 8] = 0.3 * np.random.default_rng(0).normal(size=len(samples))
    (verdict,) = sensorvet.check(TABLE, ecg.holding(samples), on=target)
    assert (verdict.label, verdict.sensors) == ("noisy", ("V3",))
