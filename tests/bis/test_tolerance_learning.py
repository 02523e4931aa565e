"""Training from clean sweeps alone."""

import numpy as np
import pytest

import sensorvet
from sensorvet import InputError, bis
from sensorvet.bis.cole import Cole
from sensorvet.bis.simulation import Setup, add_noise
from support import cli, write_sweeps


def measured(top_hz, delay_ns, noise, seed, count=40):
    """The sweeps of one instrument, each of another subject, and their true Rinf."""
    rng, hertz = np.random.default_rng(seed), np.geomspace(4e3, top_hz, 50)
    tissues = [
        Cole(r0, r0 * rng.uniform(0.6, 0.7), rng.uniform(3e4, 5e4), rng.uniform(0.65, 0.75))
        for r0 in rng.uniform(400, 800, count)
    ]
    z = np.array([Setup(tissue, delay=delay_ns * 1e-9).measure(hertz) for tissue in tissues])
    return bis.sweeps(hertz, add_noise(z, noise, rng)), [tissue.rinf for tissue in tissues]


def stepped(sweeps, size):
    return [bis.Sweep(s.frequency_hz, s.impedance * np.repeat([1, size], [40, 10])) for s in sweeps]


def share(verdicts, quality):
    return np.mean([verdict.details["quality"] == quality for verdict in verdicts])


def test_it_learns_a_noisy_instruments_noise(builtin):
    table, (later, _) = bis.train(measured(1e6, 0, 0.01, 1)[0]), measured(1e6, 0, 0.01, 2)
    assert share(sensorvet.check(builtin, later), "bad") == 1
    assert share(sensorvet.check(table, later), "good") >= 0.95
    assert share(sensorvet.check(table, measured(1e6, 0, 0.025, 3)[0]), "bad") >= 0.95
    assert share(sensorvet.check(table, stepped(later, 1.15)), "bad") == 1


def test_a_quiet_instrument_shows_smaller_steps(builtin):
    table, (later, _) = bis.train(measured(1e6, 0, 2e-4, 1)[0]), measured(1e6, 0, 2e-4, 2)
    assert share(sensorvet.check(table, later), "good") == 1
    assert share(sensorvet.check(builtin, stepped(later, 1.012)), "bad") == 0
    assert share(sensorvet.check(table, stepped(later, 1.012)), "bad") == 1


def test_short_sweeps_hold_the_delay_that_was_learned(builtin):
    table, (later, truth) = bis.train(measured(1e5, 30, 3e-4, 1)[0]), measured(1e5, 30, 3e-4, 2)
    assert sensorvet.info(table)["usual_delay_ns"] == pytest.approx(30, abs=1)
    untrained, trained = (
        [verdict.details["fit"] for verdict in sensorvet.check(each, later)]
        for each in (builtin, table)
    )
    assert all(fit["delay_held"] for fit in trained)
    assert [fit["rinf"] for fit in trained] == pytest.approx(truth, rel=0.01)
    assert np.median(np.divide([fit["rinf"] for fit in untrained], truth)) < 0.96


def test_a_delay_that_the_tissue_may_have_faked_is_not_learned(caplog):
    caplog.set_level("INFO")
    sweeps, _ = measured(1e5, 0, 1e-4, 1)
    second = Cole(15, 0, 4e3, 0.9).at(sweeps[0].frequency_hz)
    sweeps = [bis.Sweep(each.frequency_hz, each.impedance + second) for each in sweeps]
    assert sensorvet.info(bis.train(sweeps))["usual_delay_ns"] == 0
    assert "give --delay-ns" in caplog.text
    assert sensorvet.info(bis.train(sweeps, delay_ns=12))["usual_delay_ns"] == 12


def test_the_usual_delay_is_no_fault_but_still_needs_correcting():
    table = bis.train(measured(1e6, 25, 3e-4, 1)[0])
    said = [sensorvet.check(table, measured(1e6, ns, 3e-4, 2, 1)[0])[0] for ns in (25, 0, 40)]
    assert [(each.label, each.details["quality"]) for each in said] == [
        ("clean", "correctable"),
        ("clean", "good"),
        ("delay", "correctable"),
    ]


def test_a_few_bad_sweeps_set_no_limit_and_many_are_refused(caplog):
    sweeps, _ = measured(1e6, 0, 3e-4, 1)
    clean, mixed = (sensorvet.info(bis.train(sweeps + stepped(sweeps[:n], 1.1))) for n in (0, 5))
    assert [mixed[name] for name in ("jump", "misfit")] == [clean["jump"], clean["misfit"]]
    assert "left out 5 clean sweeps: a step" in caplog.text
    with pytest.raises(InputError, match=r"only 3 of the 43 sweeps .* a step"):
        bis.train(sweeps[:3] + stepped(sweeps, 1.1))


def test_options_that_do_not_fit():
    sweeps, _ = measured(1e6, 0, 3e-4, 1, 3)
    with pytest.raises(InputError, match="needs a class `clean` and 1 to"):
        bis.train(sweeps, "paper")
    with pytest.raises(InputError, match="--delay-ns is a number"):
        bis.train(sweeps, delay_ns=float("nan"))
    with pytest.raises(InputError, match="found none"):
        bis.train([])


@pytest.mark.slow
@pytest.mark.parametrize("given", ["sweeps/clean/a.csv", "sweeps/clean", "sweeps"])
def test_the_command_takes_a_file_or_a_folder(tmp_path, given):
    path = write_sweeps(tmp_path / "sweeps/clean/a.csv", measured(2e5, 0, 8e-3, 1, 10)[0])
    assert cli("train", "bis", tmp_path / given, "-o", tmp_path / "t.svt").returncode == 0
    verdicts = sensorvet.check(sensorvet.load_table(tmp_path / "t.svt"), bis.read_sweeps(path))
    assert share(verdicts, "bad") == 0
    assert "also an input" in cli("train", "bis", tmp_path / given, "-o", path).stderr
