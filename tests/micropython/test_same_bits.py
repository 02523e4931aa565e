"""The mirror against the twin, on each interpreter and each arithmetic path."""

from itertools import islice

import numpy as np
import pytest

import sensorvet
from benchmark import mirror
from sensorvet import SensorvetError, eit
from sensorvet.detection.registry import detector_for
from sensorvet.twin import status_text
from support import (
    CLEAN,
    EVERY_METHOD,
    EVERY_TABLE,
    FIRST_KINDS,
    GRID_HZ,
    example,
    golden_run,
    real_example,
    small_table,
    with_word,
    words_of,
)

BUILTINS = ("builtin:bis", "builtin:eit16", "builtin:ecg", "builtin:cpet")
# An interpreter is slow, and the paper's EIT method most of all.
MOST_BLOCKS = {"bis": 150, "eit": 60, "channels": 120, "arma": 40, "pca": 60}


def assert_same(replay, runs):
    outcomes = replay([(table.data, blocks) for table, blocks in runs])
    for (table, blocks), outcome in zip(runs, outcomes, strict=True):
        expected = words_of(table, blocks).tolist()
        assert expected
        assert (outcome.status, outcome.words.tolist()) == (0, expected), (table.kind, table.method)


def test_synthetic_extreme_and_random_inputs(replay):
    tables = [example(*each)[0] for each in EVERY_TABLE]
    tables += [*map(sensorvet.load_table, BUILTINS[1:]), eit.train(electrodes=8, skip=1, half=True)]
    rng = np.random.default_rng(0)
    assert_same(replay, [(t, run) for t in tables for run in detector_for(t).stress(rng).values()])


def test_released_default_tables_keep_their_words(replay):
    names = [f"{kind}-default" for kind in FIRST_KINDS]
    names += ["builtin-bis", "builtin-ecg", "builtin-eit16"]
    assert_same(replay, [golden_run(f"format1-{name}")[:2] for name in names])


def test_sweeps_that_use_few_bits(replay, tables):
    ohms = [np.rint(np.append(CLEAN.real, CLEAN.imag) * 10**digits) for digits in range(7)]
    blocks = [np.concatenate([[0, -n], GRID_HZ, z]).astype(np.int32) for n, z in enumerate(ohms)]
    every = [*tables.values(), sensorvet.load_table("builtin:bis")]
    assert_same(replay, [(table, blocks) for table in every])


def test_real_recordings(replay, data):
    runs = []
    for kind, method in EVERY_TABLE:
        table, recording = real_example(data, kind, method)
        detector = detector_for(table)
        blocks = detector.blocks(detector.accept(recording[::9] if kind == "bis" else recording))
        runs.append((table, list(islice(blocks, MOST_BLOCKS.get(kind, 40)))))
    assert_same(replay, runs)


@pytest.mark.parametrize(("kind", "method"), EVERY_METHOD)
def test_hostile_tables_get_the_same_refusal_or_the_same_words(kind, method, need):
    need("micropython")
    table, rng = small_table(kind, method), np.random.default_rng(0)
    blocks = detector_for(table).short_trial(rng)
    tags = [t for t, body in table.sections.items() if t.isupper() and body and len(body) % 4 == 0]
    mutants = []
    for tag in rng.choice(tags, 150).tolist():
        index = rng.integers(min(len(table.words(tag)), rng.choice([4, 30, 9999])))
        value = rng.integers(-(2**31), 2**31) >> rng.choice([0, 8, 16, 26, 30])
        mutants.append(with_word(table, tag, index, value))
    outcomes = mirror.replay("unix", "plain", [(data, blocks) for data in mutants])
    for data, outcome in zip(mutants, outcomes, strict=True):
        if outcome.status:
            with pytest.raises(SensorvetError, match=status_text(outcome.status)[:20]):
                words_of(data, blocks)
        else:
            assert outcome.words.tolist() == words_of(data, blocks).tolist()
    assert len({outcome.status for outcome in outcomes}) > 1
