from dataclasses import replace

import numpy as np
import pytest

import sensorvet
from sensorvet import InputError, Table, TableError, bis
from sensorvet.bis import evaluation, quantizer
from sensorvet.bis.cole import fit_cole
from sensorvet.bis.fit.training import FitTrainer
from sensorvet.bis.model import Stage
from sensorvet.bis.paper.training import PaperClassifier
from sensorvet.bis.schema import STAGES_TAG
from sensorvet.bis.screen import Limits
from sensorvet.bis.simulation import GRID_HZ, add_noise, draw_setup
from support import every_sweep, with_word


def one_weight_model(weight):
    stage = Stage([0], np.array([[0, weight], [0, 0]]), ["clean", "A"])
    return PaperClassifier(["clean", "A"], Limits(1e6), stage)


def test_quantizer_and_kernel_draw_the_overflow_line_at_the_same_weight():
    largest = 2**29 - 8
    table = quantizer.to_table(one_weight_model(largest / 2**16), {})
    with pytest.raises(TableError, match="so large that a score could overflow"):
        quantizer.to_table(one_weight_model(2**13), {})
    with pytest.raises(TableError, match="could overflow an accumulator"):
        Table(with_word(table, STAGES_TAG, 5, 2**29))
    with pytest.raises(TableError, match="overflows Q16"):
        quantizer.to_table(one_weight_model(1e6), {})


@pytest.mark.slow
def test_a_table_that_loses_accuracy_is_refused(synthetic, monkeypatch):
    monkeypatch.setattr(quantizer, "WEIGHT_BITS", -3)
    with pytest.raises(TableError, match="fixed point changes the class"):
        bis.train(synthetic)


@pytest.mark.slow
def test_the_same_inputs_and_seed_give_the_same_bytes(synthetic, tables):
    assert bis.train(synthetic, "paper") == tables["paper"]
    assert bis.train(synthetic, "paper", seed=1) != tables["paper"]


@pytest.mark.slow
@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("names", [{"A": "A"}, {"A": "hook", "E": "cable"}, {"E": "E", "F": "F"}])
def test_some_classes_or_the_users_own(synthetic, method, names):
    names = {"clean": "clean", **names}
    series = [replace(s, label=names[s.label]) for s in synthetic if s.label in names]
    table = bis.train(series, method)
    right = [v.label == s.label for s in series for v in sensorvet.check(table, s.sweeps)]
    assert np.mean(right) > 0.85


def test_training_needs_a_clean_class_with_usable_sweeps(synthetic):
    with pytest.raises(InputError, match="needs a class `clean`"):
        bis.train(synthetic[1:])
    resistor = bis.Series("clean", "resistor", bis.sweeps(GRID_HZ, np.full(256, 470)))
    with pytest.raises(InputError, match=r"class clean can be used.*resistor"):
        bis.train([resistor, *synthetic[1:]])


@pytest.mark.slow
def test_evaluation_never_tests_on_what_it_trained_on(synthetic, monkeypatch, caplog):
    series = [*synthetic, *bis.simulate(10, seed=8)[:-1]]
    trained, tested = [], []
    fit, run = FitTrainer.fit, evaluation.run_twin

    def spy_on_fit(self, design, *rest):
        trained[:] = every_sweep(design)
        return fit(self, design, *rest)

    def spy_on_run(table, sweeps):
        assert not set(sweeps) & set(trained)
        tested.extend(sweeps)
        return run(table, sweeps)

    monkeypatch.setattr(FitTrainer, "fit", spy_on_fit)
    monkeypatch.setattr(evaluation, "run_twin", spy_on_run)
    figures = bis.evaluate(series, seeds=1)["schemes"]["tail"]
    assert len(tested) == 200 + 80
    assert figures["series_left_out"]["sweeps"] == 180
    assert "class F has only one series" in caplog.text


@pytest.mark.parametrize("label", ["A", "B", "C"])
def test_correction_brings_r0_and_rinf_within_one_percent(label):
    rng = np.random.default_rng(0)
    for _ in range(30):
        setup = draw_setup(label, rng)
        correction = bis.correct(*bis.sweeps(GRID_HZ, add_noise(setup.measure(), 5e-4, rng)))
        assert correction.capacitance == pytest.approx(setup.capacitance, rel=0.03)
        assert correction.cole[:2] == pytest.approx(setup.tissue[:2], rel=0.01)
        refitted = fit_cole(GRID_HZ, correction.sweep.impedance)
        assert refitted[:2] == pytest.approx(setup.tissue[:2], rel=0.01)


def test_a_missing_reading_above_the_top_frequency_does_not_stop_a_correction(table, builtin):
    setup, hertz = draw_setup("A", np.random.default_rng(0)), np.append(GRID_HZ, [1.5e6, 2e6])
    sweeps = bis.sweeps(hertz, [*setup.measure(hertz[:-1]), np.nan])
    for each in (table, builtin):
        (repaired,) = sensorvet.correct(each, sweeps)
        assert repaired.impedance[:256] == pytest.approx(setup.tissue.at(GRID_HZ), rel=0.01)
