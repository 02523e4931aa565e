import numpy as np
import pytest

from sensorvet import Signals
from sensorvet.evaluation import splits


def counting(stop, start=0):
    return Signals.of(np.arange(start, stop), ["x"], "N", 10)


def rows(split):
    *training, test = (each.samples[:, 0].tolist() for each in (*split.training, split.test))
    return training, test


def test_the_second_half_takes_the_odd_sample_and_keeps_the_channel():
    split = splits.halves(counting(5))
    assert rows(split) == ([[0, 1]], [2, 3, 4])
    assert (split.test.names, split.test.units, split.test.rate_hz) == (("x",), ("N",), 10)


def test_alternate_blocks_train_as_separate_runs():
    split = splits.alternate_blocks(counting(9), 2)
    assert rows(split) == ([[0, 1], [4, 5], [8]], [2, 3, 6, 7])
    assert rows(splits.alternate_blocks(counting(2), 2)) == ([[0, 1]], [0, 1])


@pytest.mark.parametrize(
    ("count", "pairs"),
    [(1, []), (2, [(0, 3), (2, 1)]), (3, [(0, 3), (0, 5), (2, 5), (2, 1), (4, 1), (4, 3)])],
)
def test_a_crossed_split_never_tests_on_its_own_recording(count, pairs):
    own = [splits.halves(counting(2 * number + 2, 2 * number)) for number in range(count)]
    assert list(map(rows, splits.crossed(own, 2))) == [([[a]], [b]) for a, b in pairs]


def test_an_item_is_left_out_without_its_equals():
    assert splits.each_left_out([[1], [1], [2]]) == [
        ([[1], [2]], [1]),
        ([[1], [2]], [1]),
        ([[1], [1]], [2]),
    ]


def test_each_item_is_held_out_by_one_fold():
    assert [np.flatnonzero(held).tolist() for held in splits.folds(5, 3)] == [[0, 3], [1, 4], [2]]


def test_a_share_is_drawn_without_repeats_and_by_the_seed():
    first, again, other = (
        splits.drawn(range(21), 0.6, np.random.default_rng(seed)) for seed in (0, 0, 1)
    )
    assert len(set(first)) == 13
    assert first == again != other


def test_the_recordings_take_the_seeds_that_follow():
    given = [(name, x, rng.random()) for name, x, rng in splits.each_seeded({"a": 1, "b": 2}, 5)]
    first, second = (np.random.default_rng(seed).random() for seed in (5, 6))
    assert given == [("a", 1, first), ("b", 2, second)]
