"""What holds for every detector that takes a stream."""

import tracemalloc
from dataclasses import replace
from importlib import import_module

import numpy as np
import pytest

import sensorvet
from sensorvet import InputError, Signals
from sensorvet.detection.registry import detector_for
from sensorvet.table.kinds import KINDS
from support import SIGNAL_KINDS, STREAM_TABLES, cli, example, json_lines, words_of, write_signals

every_table = pytest.mark.parametrize(("kind", "method"), STREAM_TABLES)


@every_table
def test_any_split_into_blocks_gives_the_same_bits(kind, method):
    table, rng = example(kind, method)[0], np.random.default_rng(0)
    detector = detector_for(table)
    for blocks in detector.stress(rng).values():
        window = blocks[0][0]
        samples = np.concatenate([block[1:] for block in blocks]).reshape(-1, detector.width)
        cuts = np.unique([*rng.integers(len(samples), size=60), *range(0, len(samples), 50)])
        expected = words_of(table, blocks)
        for pieces in (samples, np.split(samples, cuts)):
            split = [*(np.append(window, piece) for piece in pieces), []]
            assert np.array_equal(words_of(table, split), expected)
        assert len(expected)


@pytest.mark.parametrize("method", ["default", "paper"])
@pytest.mark.parametrize("kind", ["channels", "pca"])
def test_a_missing_value_is_a_fault_and_leaves_no_trace(kind, method):
    table, good = example(kind, method)
    gapped = good.samples.copy()
    gapped[40, good.names.index(table.sensors[0])] = np.nan
    plain, said = (sensorvet.check(table, each) for each in (good, good.holding(gapped)))
    # The paper's networks remember ten rows.
    at, memory = (40, 10) if kind == "pca" else (0, 0)
    assert (said[at].verdict, said[at].sensors[0]) == ("fault", table.sensors[0])
    assert [v.label for v in said[at + 1 + memory :]] == [v.label for v in plain[at + 1 + memory :]]


@every_table
def test_training_gives_the_same_bytes_again(kind, method):
    package = import_module(f"sensorvet.{kind}")
    assert package.train(package.simulate(seed=1), method).data == example(kind, method)[0].data


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["eit", *SIGNAL_KINDS])
def test_the_commands_work_from_csv(kind, tmp_path):
    good = example(kind)[1]
    good = good if isinstance(good, Signals) else Signals.of(good, [f"v{n}" for n in range(208)])
    path, table = write_signals(tmp_path / "good.csv", good), tmp_path / "t.svt"
    assert cli("train", kind, path, "-o", table).returncode == 0
    assert f"kind: {kind}" in cli("info", table).stdout
    faulty = good.samples.copy()
    faulty[len(faulty) // 2 :, detector_for(example(kind)[0]).victims(np.random.default_rng(0))] = 1
    done = cli("check", table, write_signals(tmp_path / "bad.csv", good, faulty), "--json")
    said = json_lines(done)
    assert done.returncode == 1
    assert [each["index"] for each in said] == list(range(len(said)))
    assert (said[len(said) // 4]["verdict"], said[-1]["verdict"]) == ("ok", "fault")
    assert kind == "pca" or said[-1]["stop"] == len(faulty)
    assert "in all:" in cli("check", table, path).stdout


def test_a_long_recording_is_checked_in_constant_memory():
    table, good = example("arma")
    long = replace(good, chunks=lambda: (good.samples for _ in range(300)))
    tracemalloc.start()
    count = sum(1 for _ in sensorvet.stream(table, long))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 1800
    assert peak < good.samples.nbytes * 300 / 10


def test_units_are_converted_and_other_rates_refused():
    table, good = example("arma")
    kilo = Signals.of(good.samples / 1000, ["Force"], "kN", 100)
    assert [v.label for v in sensorvet.check(table, kilo)] == [
        v.label for v in sensorvet.check(table, good)
    ]
    with pytest.raises(InputError, match="in mV, not N"):
        sensorvet.check(table, replace(good, units=("mV",)))
    with pytest.raises(InputError, match=r"200 Hz.*100 Hz.*--rate"):
        sensorvet.check(table, replace(good, rate_hz=200))


def test_windows_are_checked():
    with pytest.raises(InputError, match="one row at a time"):
        sensorvet.check(*example("pca"), window=5)
    with pytest.raises(InputError, match="1 to 1,024"):
        sensorvet.check(*example("eit"), window=0)


@pytest.mark.parametrize("kind", KINDS)
def test_a_misspelt_method_is_refused(kind):
    with pytest.raises(InputError, match="the method is one of default, paper, not 'Paper'"):
        example(kind, "Paper")
