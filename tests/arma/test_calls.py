"""The kernel as firmware calls it, from C and from MicroPython."""

import numpy as np
import pytest

import sensorvet
from sensorvet import arma
from sensorvet.detection.registry import detector_for
from support import GOLDEN, INCLUDE, ROOT, c_array, golden_run, one_method, run, words_of

TABLES = ["format1-arma-default", "format1-arma-adaptive-gait", "format1-arma-adaptive-noise"]
WINDOW = 333
SCRIPT = """
import sensorvet
arma = sensorvet.detector(sensorvet.Table(open("t.svt", "rb").read()))
arma.set_window(333)
readings = [int(word) for word in open("readings").read().split()]
for take in (arma.add, lambda reading: arma.push([reading])):
    for reading in readings:
        if result := take(reading):
            print(*result.words)
    arma.reset()
    assert arma.flush() is None
"""


def twice(table):
    """Readings that stop in mid-segment with the limits moved, and their results, twice over."""
    readings = np.rint(detector_for(table).typical(np.random.default_rng(0))[:3900, 0])
    readings = np.append(np.iinfo(np.int32).min, readings).astype(np.int32)
    return readings, 2 * words_of(table, [np.append(np.int32(WINDOW), readings)]).tolist()


def printed_by_c(folder, table, *sources):
    arrays = c_array("table_words", np.frombuffer(table.data, "<i4"))
    (folder / "input.h").write_text(arrays + c_array("readings", twice(table)[0]))
    run("cc", "-I.", INCLUDE, ROOT / "tests/arma/calls.c", *sources, "-o", "calls", cwd=folder)
    return run("./calls", cwd=folder).split()


@pytest.mark.slow
@pytest.mark.parametrize("name", [*TABLES, "the highest order"])
def test_a_reset_in_c_is_a_fresh_start(name, core_library, tmp_path):
    table = golden_run(name)[0] if name in TABLES else arma.train(arma.simulate(10), order=(20, 0))
    assert list(map(int, printed_by_c(tmp_path, table, core_library))) == twice(table)[1] != []


@pytest.mark.parametrize("name", TABLES)
def test_a_reset_in_micropython_is_a_fresh_start(name, micropython, tmp_path):
    table = sensorvet.load_table(GOLDEN / f"{name}.svt")
    table.save(tmp_path / "t.svt")
    readings, words = twice(table)
    (tmp_path / "readings").write_text(" ".join(map(str, readings)))
    assert list(map(int, micropython("-c", SCRIPT).split())) == words != []


@pytest.mark.slow
def test_without_the_adaptive_folder_only_its_tables_are_refused(tmp_path):
    fixed, adaptive = (golden_run(name)[0] for name in TABLES[:2])
    core = one_method(fixed)
    assert list(map(int, printed_by_c(tmp_path, fixed, *core))) == twice(fixed)[1]
    assert printed_by_c(tmp_path, adaptive, *core) == ["unsupported"]
    assert detector_for(adaptive).kernel_method == "adaptive"
