import csv

import numpy as np
import pytest
from scipy import stats
from sklearn.decomposition import PCA

import sensorvet
from sensorvet import InputError, Signals, pca
from sensorvet.pca.cart.columns import recognize
from sensorvet.pca.detector import PcaDetector
from sensorvet.pca.method import VALUE
from sensorvet.pca.report import pictures
from sensorvet.pca.simulation import with_failing_oxygen
from sensorvet.pca.training import fit
from support import cli, example, json_lines, write_signals

VO2 = 3


def test_t2_is_that_of_scikit_learn_against_the_f_limit():
    table, new = example("pca", "paper")
    old = pca.simulate(seed=1).samples
    standard = [(each - old.mean(axis=0)) / old.std(axis=0, ddof=1) for each in (old, new.samples)]
    theirs = PCA(0.95, whiten=True).fit(standard[0])
    n, k = len(old), theirs.n_components_
    limit = k * (n - 1) / (n - k) * stats.f.ppf(0.95, k, n - k)
    expected = (theirs.transform(standard[1]) ** 2).sum(axis=1) / limit
    assert [v.details["t2"] for v in sensorvet.check(table, new)] == pytest.approx(
        expected, abs=0.01
    )


@pytest.mark.parametrize("hidden", [1, 4])
def test_the_networks_predict_in_fixed_point_as_in_float(hidden):
    model, table = fit([pca.simulate(seed=1)], "paper", hidden=hidden)
    detector, rows = PcaDetector(table), pca.simulate(seed=1).samples[:31].copy()
    rows[30] = np.nan
    counts = detector.records(rows)["variables"][..., VALUE]
    standard = model.scaling.standardized(counts.astype(float))
    assert standard[30] == pytest.approx(
        model.predictor.predict(standard[20:30].T[:, None])[:, 0], abs=2e-3
    )
    assert model.spreads[model.names.index("HR")] < 0.15


@pytest.mark.parametrize(("method", "gain"), [("default", 1.3), ("paper", 12)])
def test_transient_and_persistent_faults(method, gain):
    table, good = example("pca", method)
    rows = good.samples.copy()
    rows[[50, *range(60, 66)], VO2] *= gain
    said = sensorvet.check(table, rows)
    assert [v.label for v in said[60:66]] == ["transient"] * 2 + ["persistent"] * 4
    assert (said[50].label, said[50].sensors[0], said[65].details["isolated"]) == (
        "transient",
        "VO2",
        ["VO2"],
    )
    assert said[50].details["t2_repaired"] < 1
    assert said[50].details["repaired"]["VO2"] == pytest.approx(
        good.samples[50, VO2], rel=0.01 if gain < 2 else 0.4
    )
    assert "VO2" not in said[67].sensors


def test_a_failing_oxygen_sensor_is_named_as_one():
    table, good = example("pca")
    said = sensorvet.check(table, with_failing_oxygen(good.samples, good.names, 1.3, False))
    assert sum(
        (v.details.get("failed_sensor"), v.sensors[:1]) == ("O2", ("VO2",)) for v in said
    ) > 0.9 * len(said)


def test_a_consistent_row_far_outside_the_training_data_is_unknown():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(200, 1)) + 0.01 * rng.normal(size=(200, 4))
    assert "far outside" in sensorvet.check(pca.train(rows), np.full((1, 4), 11.0))[0].reason


def test_the_corrected_table_keeps_every_column_and_marks_what_it_replaced(data, tmp_path):
    source, table, out = (
        data / "cpet" / "COSMED_example.xlsx",
        tmp_path / "t.svt",
        tmp_path / "out.csv",
    )
    notices = cli("train", "pca", source, "-o", table).stderr
    assert all(
        hint in notices for hint in ("constant", "position", "no gas exchange: 2", "no identity")
    )
    said = json_lines(cli("check", table, source, "--json", "--corrected", out))
    header, units, *rows = csv.reader(out.read_text().splitlines())
    assert (header[:2], header[-1], units[1], rows[0][0]) == (
        ["t", "Rf"],
        "replaced",
        "b/min",
        "00:00:07",
    )
    assert [bool(row[-1]) for row in rows] == [bool(each["repaired"]) for each in said]
    assert [each["label"] for each in said[-3:]] == ["clean"] + ["no_gas_exchange"] * 2
    assert json_lines(cli("check", table, out, "--json"))[-1]["label"] == "no_gas_exchange"


def test_a_table_names_the_columns_that_a_file_lacks(tmp_path):
    with pytest.raises(InputError, match=r"no column .*VO2/HR"):
        sensorvet.check(example("pca")[0], pca.simulate().picked(range(11)))
    assert (
        "at least 30"
        in cli(
            "train",
            "pca",
            write_signals(tmp_path / "few.csv", pca.simulate(20)),
            "-o",
            tmp_path / "t",
        ).stderr
    )


@pytest.mark.parametrize("method", ["default", "paper"])
def test_the_report_marks_each_alarm_above_the_limit(method):
    table, good = example("pca", method)
    rows = good.samples.copy()
    rows[50, VO2] *= 1.3
    rows[90, VO2] = np.nan
    rows[120, 1:5] *= 100
    rows[120, -1] *= 100
    said = sensorvet.check(table, rows)
    ((drawn, _),) = pictures(PcaDetector(table), good.holding(rows), said)
    marks = [line for line in drawn.axes[0].lines if line.get_label() in ("fault", "unknown")]
    marked = {int(x): y for line in marks for x, y in line.get_xydata()}
    assert sorted(marked) == [each.index for each in said if each.verdict != "ok"]
    assert marked.keys() >= {90, 120}
    assert min(marked.values()) > 1


@pytest.mark.parametrize(
    ("method", "targets"), [("default", ["VE", "Af"]), ("paper", ["VE", "VO2"])]
)
def test_a_model_chooses_the_columns_to_try_faults_in(method, targets):
    """Only relations know that Af is Rf, and that no relation covers VO2."""
    breaths = Signals.of(pca.simulate().samples[:, :4], ["Af", "VT", "VE", "VO2"])
    model, _ = fit([breaths], method)
    recognized = {name: column.place for name, column in recognize(breaths).items()}
    assert [model.names[n] for n in model.targets(["VO2", "VE", "Rf"], recognized)] == targets
    assert model.targets(["METS", "BR"], recognized) == [0, 1]


def test_evaluate_prints_the_first_third_first(tmp_path):
    path = write_signals(tmp_path / "ramp.csv", pca.simulate_cart(120).picked(range(6)))
    printed = cli("evaluate", "pca", path).stdout
    assert printed.index("first third") < printed.index("builtin:cpet") < printed.index("blocks")


def test_evaluate_says_when_a_third_is_too_short(caplog):
    figures = pca.evaluate(pca.simulate(80))
    assert ("first_third" in figures, "at least 30" in caplog.text) == (False, True)
    assert figures["builtin"]["worst"]["named"] > 0.9
