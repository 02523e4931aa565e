"""The first release's trainer, by the paths that it had."""

import numpy as np
import pytest
from sensorvet.pca.calibration import calibrate
from sensorvet.pca.model import Model
from sensorvet.pca.quantizer import to_table

from sensorvet import pca
from sensorvet.detection.sensor_scores import SCORE_LIMIT
from sensorvet.detection.streams import input_meta, scales_of
from sensorvet.pca.detector import PcaDetector
from sensorvet.pca.method import SCORE
from sensorvet.pca.simulation import with_failing_oxygen
from sensorvet.pca.training import fit

GOOD = pca.simulate(seed=1)


def trained(method):
    meta = input_meta([GOOD], whole_numbers=False)
    model = calibrate([np.rint(GOOD.samples * scales_of(meta))], GOOD.names, method, 0.95, 1, 0)
    return model, to_table(model, {"seed": 0, **meta})


def test_its_table_decides_as_its_float_model():
    model, table = trained("default")
    detector, rows = PcaDetector(table), pca.simulate(90, seed=2).samples.copy()
    rows[10:60:5, GOOD.names.index("VE")] *= 1.3
    rows[70:] = with_failing_oxygen(rows[70:], GOOD.names, 1.3, False)
    records = detector.records(rows)
    scores, alarms = map(np.array, zip(*model.judge(np.rint(rows * detector.scales)), strict=True))
    assert detector.kernel_method == "leave_out"
    assert np.flatnonzero(alarms).tolist() == [*range(10, 60, 5), *range(70, 90)]
    assert (records["verdict"] != 0).tolist() == alarms.tolist()
    assert np.mean((records["variables"][..., SCORE] > SCORE_LIMIT) == (scores > 1)) > 0.99
    assert {table.meta["groups"][group] for group in records["group"][70:]} == {"O2"}


def test_its_paper_method_is_todays():
    model, table = fit([GOOD], "paper")
    assert trained("paper")[1] == table
    counts = np.rint(GOOD.samples[:40] * scales_of(table.meta))
    for old, new in zip(Model(**vars(model)).judge(counts), model.judge(counts), strict=True):
        assert old[0] == pytest.approx(new[0])


def test_the_papers_model_is_a_model_and_relations_are_not():
    models = [fit([GOOD], method)[0] for method in ("paper", "default")]
    assert [isinstance(each, Model) for each in models] == [True, False]
