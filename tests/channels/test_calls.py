"""When results come, and the calls that firmware makes, in C and in MicroPython."""

import re
from pathlib import Path

import numpy as np
import pytest

import sensorvet
from sensorvet import TableError, channels
from sensorvet.channels.ecg import schema as ecg
from sensorvet.channels.schema import ABSENT, MAX_BLOCK, RESULT, Label, Pace
from sensorvet.detection.registry import detector_for
from sensorvet.table import pack_words
from sensorvet.twin import Kernel
from support import (
    GOLDEN,
    INCLUDE,
    ROOT,
    c_array,
    example,
    golden_run,
    one_method,
    run,
    with_word,
    words_of,
)

DELAYED = ["format1-channels-paced", "format1-channels-paced-paper", "format1-channels-ecg"]
TABLES = [
    *(GOLDEN / f"{name}.svt" for name in (*DELAYED, "format1-channels-default")),
    "builtin:ecg",
]
WINDOW, COUNT, FLUSH = 350, 720, []
SCRIPT = f"""
import sensorvet
detector = sensorvet.detector(sensorvet.Table(open("t.svt", "rb").read()))
rows = [list(map(int, line.split())) for line in open("readings")]
for n in range(1600):
    detector.push([n // 400] * detector.width)
while detector.flush():
    pass
detector.set_window({WINDOW})
for row in rows[: {WINDOW} + 7]:
    detector.push(row)
detector.reset()
print(detector.delay())
def show(given, result):
    if result:
        names = "electrodes grade swapped swap_score absent untested".split()
        print(given, *(list(result.words)[:39] + [getattr(result, name) for name in names]))
    return result
for n, row in enumerate(rows):
    show(n + 1, detector.push(row))
while show(len(rows), detector.flush()):
    pass
"""


def readings_for(table):
    """One channel never moves, so that a run which outlived a reset would show."""
    detector, rng = detector_for(table), np.random.default_rng(0)
    readings = np.resize(detector.typical(rng), (COUNT, detector.width))
    readings[WINDOW:, 2] += 3 * readings[:, 2].std() * rng.normal(size=COUNT - WINDOW)
    readings[:12, 0] = readings[WINDOW - 60 : WINDOW + 7, 0] = 12345
    if table.data == sensorvet.load_table("builtin:ecg").data:
        # Flat, unless long pauses are remembered from before the reset.
        readings[: WINDOW + 7] = 5
    return readings.astype(np.int32)


def block(window, rows):
    return np.append(window, rows)


def place_of(section, field):
    return section.TAG, section.position(field)


def expected_lines(table):
    """Two windows and a remainder. The second window's result is overtaken by the flush."""
    detector = detector_for(table)
    delay = min(detector.delay, WINDOW)
    words = words_of(table, [block(WINDOW, readings_for(table)), FLUSH]).reshape(3, -1)
    times = [WINDOW + delay, min(2 * WINDOW + delay, COUNT), COUNT]
    assert words[:, 3].tolist() == [WINDOW, WINDOW, COUNT - 2 * WINDOW]
    padded = np.pad(words, [(0, 0), (0, np.dtype(RESULT).itemsize // 4 - words.shape[1])])
    return [[delay], *np.column_stack([times, padded]).tolist()]


def numbers(text):
    return [list(map(int, line.split())) for line in text.splitlines()]


def printed_by_c(folder, table, *sources):
    arrays = {
        "table_words": np.frombuffer(table.data, "<i4"),
        "readings": readings_for(table).ravel(),
        "window": [WINDOW],
    }
    text = "".join(c_array(*each) for each in arrays.items())
    (folder / "input.h").write_text("#include <stdint.h>\n" + text)
    run("cc", "-I.", INCLUDE, ROOT / "tests/channels/calls.c", *sources, "-o", "calls", cwd=folder)
    return numbers(run("./calls", cwd=folder))


@pytest.mark.parametrize("name", TABLES, ids=lambda name: Path(name).stem)
def test_the_c_calls_keep_the_stated_delay_after_a_reset(name, core_library, tmp_path):
    table = sensorvet.load_table(name)
    assert printed_by_c(tmp_path, table, core_library) == expected_lines(table)


@pytest.mark.parametrize("name", TABLES, ids=lambda name: Path(name).stem)
def test_so_do_those_of_micropython(name, micropython, tmp_path):
    table = sensorvet.load_table(name)
    table.save(tmp_path / "t.svt")
    np.savetxt(tmp_path / "readings", readings_for(table), "%d")
    assert numbers(micropython("-c", SCRIPT)) == expected_lines(table)


@pytest.mark.parametrize("name", DELAYED)
@pytest.mark.parametrize("window", [16, 61, WINDOW])
def test_neither_the_pace_nor_the_blocks_change_a_word(name, window):
    table = golden_run(name)[0]
    rows = readings_for(table)
    whole = words_of(table, [block(window, rows), FLUSH]).tolist()
    assert len(whole) == -(-COUNT // window) * detector_for(table).record_type.itemsize // 4
    assert words_of(table, [*(block(window, row) for row in rows), FLUSH]).tolist() == whole
    for field, value in (("block", 2), ("block", 8), ("delay", 0), ("delay", 1), ("delay", 30000)):
        other = with_word(table, *place_of(Pace, field), value)
        assert words_of(other, [block(window, rows), FLUSH]).tolist() == whole, (field, value)


def test_a_window_that_is_cut_short_hands_over_the_result_before_it():
    table = golden_run(DELAYED[0])[0]
    rows = readings_for(table)
    blocks = [block(500, rows[:540]), block(16, rows[540:541]), FLUSH]
    assert words_of(table, blocks).reshape(-1, 40)[:, 3].tolist() == [500, 41]


def test_a_lead_is_absent_only_if_it_is_so_throughout():
    table = golden_run(DELAYED[2])[0]
    rows = np.resize(detector_for(table).typical(np.random.default_rng(0)), (900, 12)).astype(int)
    rows[:450, 4] = rows[600:] = ABSENT
    said = words_of(table, [block(300, rows), FLUSH]).view(detector_for(table).record_type)
    assert said["absent"].tolist() == [1 << 4, 0, 0]
    assert [table.labels[label] for label in said["label"][1:]] == ["missing", "missing"]
    assert (said["bad"] & 1 << 4).tolist() == [0, 1 << 4, 1 << 4]


@pytest.mark.parametrize(
    ("tag", "index", "value"),
    [
        (*place_of(Pace, "block"), 0),
        (*place_of(Pace, "block"), 5),
        (*place_of(Pace, "block"), MAX_BLOCK + 2),
        (ecg.DERIVATIONS_TAG, 1, ecg.LIMB_LEAD_COUNT),
        (ecg.DERIVATIONS_TAG, 0, -1),
        (*place_of(ecg.Rule, "label"), len(Label)),
        (*place_of(ecg.Rule, "bias"), 1 << 29),
        (*place_of(ecg.Rule, "terms"), 100),
        (*place_of(ecg.Rule, "terms"), -1),
        (ecg.TERM_FEATURES_TAG, 0, ecg.FEATURES),
        (*place_of(ecg.Settings, "rule_count"), 1),
    ],
)
def test_a_table_out_of_bounds_is_refused(tag, index, value, micropython, tmp_path):
    data = with_word(golden_run(DELAYED[2])[0], tag, index, value)
    with pytest.raises(TableError):
        Kernel(data)
    (tmp_path / "t.svt").write_bytes(data)
    opening = "s.detector(s.Table(open('t.svt', 'rb').read()))"
    script = f"import sensorvet as s\ntry:\n {opening}\nexcept s.Error:\n print('refused')"
    assert micropython("-c", script).strip() == b"refused"


def test_wild_weights_and_readings_give_the_same_words_in_micropython(need):
    need("micropython")
    table, rng = golden_run(DELAYED[2])[0], np.random.default_rng(0)
    gains = rng.choice([-(2**14), 2**14], ecg.Gains.size())
    weights = rng.bytes(len(table.sections[ecg.TERM_WEIGHTS_TAG]))
    sections = {ecg.TERM_WEIGHTS_TAG: weights, ecg.Gains.TAG: pack_words(gains)}
    result = sensorvet.verify(table.with_sections(sections | {"test": None}), on="micropython")
    assert result.differing_words == 0 < result.words


@pytest.mark.slow
def test_each_method_links_alone(tmp_path):
    tables = {detector_for(table := golden_run(name)[0]).kernel_method: table for name in DELAYED}
    for table in tables.values():
        assert printed_by_c(tmp_path, table, *one_method(table)) == expected_lines(table)
        other = next(each for each in tables.values() if each is not table)
        assert printed_by_c(tmp_path, other, *one_method(table)) == [[-1]]


def test_the_manual_states_the_delays():
    stated = re.findall(
        r"^\| .* \| (\d+) \|(?: [\d.]+ s)? \|$", (ROOT / "docs/channels.md").read_text(), re.M
    )
    wide = channels.train(np.random.default_rng(0).normal(size=(1500, 21)))
    tables = [example("channels")[0], example("channels", "paper")[0], wide]
    delays = [detector_for(each).delay for each in (sensorvet.load_table("builtin:ecg"), *tables)]
    assert list(map(int, stated)) == delays
