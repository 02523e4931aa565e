import logging

import numpy as np
import pytest

from sensorvet import InputError, ReadOptions, Signals
from sensorvet.evaluation import flags
from sensorvet.evaluation.flags import NO_DATA, FlaggedChannel
from sensorvet.evaluation.notices import notices_from


def marked(pattern):
    """x is a flagged row, and a space a missing reading."""
    marks = np.array(list(pattern))
    return FlaggedChannel("a", np.where(marks == " ", np.nan, 1), marks == "x", None)


def test_a_channel_needs_flags_and_may_have_corrections():
    names = ["a", "a_qual", "a_cor", "b", "b_qual", "c"]
    assert flags.flagged_columns(names) == [("a", "a_qual", "a_cor"), ("b", "b_qual", None)]
    assert flags.flagged_columns(["a", "bad"], "bad") == [("a", "bad", None)]


def test_picking_a_channel_brings_its_flags(tmp_path):
    def names(*columns):
        options = ReadOptions(columns=columns)
        return flags.read_with_flags(tmp_path / "log.csv", options, "*_qual", "*_cor").names

    with pytest.raises(InputError, match=r"log\.csv"):
        names()
    (tmp_path / "log.csv").write_text("a,a_qual,b,b_qual,c\n1.5,0,2.5,1,7.5\n1.2,1,2.1,0,3.5\n")
    assert names("b") == ("b", "b_qual")
    assert names("c") == ("c",)


def test_rows_that_nobody_reviewed_are_left_out():
    rows = [[1, np.nan, 1], [NO_DATA, 2, NO_DATA], [3, 1, np.nan]]
    recording = Signals.of(rows, ["a", "a_qual", "a_cor"])
    (channel,) = flags.flagged_channels(recording, flags.flagged_columns(recording.names))
    assert np.array_equal(channel.raw, [1, np.nan], equal_nan=True)
    assert channel.flagged.tolist() == [False, True]


def test_a_smooth_correction_is_no_event():
    raw = np.sin(np.arange(40.0))
    corrected = raw + np.linspace(0, 0.1, 40)
    corrected[[5, 10, 11, 30]] += 1
    corrected[20] = NO_DATA
    flagged = np.arange(40) < 25
    events = FlaggedChannel("a", raw, flagged, corrected).events(8)
    assert flags.runs(events) == [slice(5, 6), slice(10, 12), slice(20, 21)]
    assert flags.runs(FlaggedChannel("a", raw, flagged, None).events(8)) == [slice(0, 25)]


@pytest.mark.parametrize(
    ("patterns", "stretch"),
    [
        (["...x"], slice(0, 3)),
        (["..x....."], slice(3, 6)),
        (["..x.....", "... ...."], slice(4, 7)),
        (["..x..."], None),
    ],
)
def test_training_takes_rows_that_are_sound_in_every_channel_and_leaves_some(patterns, stretch):
    assert flags.first_sound_stretch([*map(marked, patterns)], 3) == stretch


def test_notices_come_back_after_a_failure(caplog):
    caplog.set_level(logging.INFO, "sensorvet")
    log = logging.getLogger("sensorvet.anything")

    @notices_from(logging.WARNING)
    def fail():
        log.info("repeated")
        log.warning("important")
        raise InputError

    with pytest.raises(InputError):
        fail()
    log.info("later")
    assert caplog.messages == ["important", "later"]
