"""The C interface, and the same bits in MicroPython."""

from functools import cache

import numpy as np
import pytest

import sensorvet
from benchmark.mirror import PROGRAMS, replay
from sensorvet import Signals, eit
from sensorvet.detection.registry import detector_for
from sensorvet.eit import simulation
from sensorvet.eit.schema import Label, Reason
from sensorvet.twin import Kernel
from support import GOLDEN, INCLUDE, ROOT, c_array, run, words_of

METHODS = {"adaptive": "adaptive", "fixed_noise": "default", "paper": "paper"}
PROGRAM = """
#include <stdio.h>
#include <string.h>
#include "sensorvet/eit.h"
static uint64_t memory[4096];
static sv_sensor_result first[FRAMES], again[FRAMES];
int main(void) {
    sv_table table;
    sv_eit *eit;
    size_t size = sizeof memory;
    if (sv_table_open(&table, words, sizeof words) != SV_OK) return 1;
    const sv_status status = sv_eit_open(&eit, &table, memory, &size);
    if (status != SV_OK) return printf("%s", status == SV_ERR_UNSUPPORTED ? "left out" : "?") < 0;
    if (sv_eit_set_window(eit, 2) != SV_OK) return 2;
    int results = 0, faults = 0;
    const size_t width = sv_eit_width(eit);
    for (size_t n = 0; n < FRAMES; n++) results += sv_eit_push(eit, frames + n * width, first + n);
    sv_eit_reset(eit);
    for (size_t n = 0; n < FRAMES; n++) {
        if (sv_eit_update(eit, frames + n * width, again + n)) faults += again[n].bad != 0;
    }
    printf("%d %d %d", results, faults > 0, memcmp(first, again, sizeof first));
    return 0;
}
"""


def eventful(ring, width):
    """Frames that take the default method down each of its paths."""
    frames, rng = ring.resized(eit.simulate(ring, 111, 3), width), np.random.default_rng(0)
    frames[20:30] = simulation.with_noise(ring, frames, [2, 4], -15, rng)[20:30]
    frames[36:44] = simulation.detached(ring, frames, 6, rng)[36:44]
    frames[50:55] = simulation.opened(ring, frames, 1, rng)[50:55]
    frames[72:76] = simulation.swapped(ring, frames, 4, 5)[72:76]
    frames[80:86], frames[100:105] = 0, simulation.frozen(ring, frames[100:105], 3)
    frames[106:109] = rng.normal(size=(3, width)) / 100
    frames[109:] = simulation.with_noise(ring, frames, [2], -25, rng)[109:]
    return Signals.of(frames)


def blocks_for(table):
    detector = detector_for(table)
    return list(detector.blocks(eventful(detector.ring, detector.width)))


def program_for(table, folder):
    frames = np.concatenate([block[1:] for block in blocks_for(table)])
    arrays = c_array("words", np.frombuffer(table.data, "<i4")) + c_array("frames", frames)
    (folder / "main.c").write_text(f"#include <stdint.h>\n#define FRAMES 111\n{arrays}\n{PROGRAM}")


@pytest.mark.parametrize("method", METHODS)
def test_a_reset_forgets_all_frames_and_keeps_the_window(method, core_library, tmp_path):
    table = sensorvet.load_table(GOLDEN / f"format1-eit-{METHODS[method]}.svt")
    assert detector_for(table).kernel_method == method
    program_for(table, tmp_path)
    run("cc", INCLUDE, "main.c", core_library, "-o", "main", cwd=tmp_path)
    assert run("./main", cwd=tmp_path) == "55 1 0"


def test_a_build_without_the_method_refuses_its_tables(core_library, tmp_path):
    program_for(sensorvet.load_table(GOLDEN / "format1-eit-adaptive.svt"), tmp_path)
    own = ["-DSV_NO_EIT_ADAPTIVE", ROOT / "c_core/src/eit/eit.c"]
    run("cc", INCLUDE, "main.c", *own, core_library, "-o", "main", cwd=tmp_path)
    assert run("./main", cwd=tmp_path) == "left out"
    assert "adaptive" not in run("nm", "main", cwd=tmp_path)


@pytest.mark.parametrize(
    ("name", "released_bytes"),
    [
        ("a16c024/builtin-eit16", 11_016),
        ("a16c024/builtin-eit32", 45_656),
        ("format1-eit-default", 2_384),
        ("format1-eit-paper", 1_944),
    ],
)
def test_a_table_opens_in_the_memory_that_a_release_asked_for(name, released_bytes):
    assert Kernel((GOLDEN / f"{name}.svt").read_bytes()).state_bytes <= released_bytes


@pytest.mark.parametrize("method", METHODS)
def test_a_reset_in_micropython(method, micropython, tmp_path):
    table = sensorvet.load_table(GOLDEN / f"format1-eit-{METHODS[method]}.svt")
    table.save(tmp_path / "t.svt")
    frames = np.concatenate([block[1:] for block in blocks_for(table)]).reshape(111, -1)[15:52]
    code = f"""import sensorvet as s
d = s.detector(s.Table.load('t.svt'))
d.set_window(2)
def words():
    return [list(result.words) for result in map(d.push, {frames.tolist()}) if result]
first = words()
d.reset()
print(len(first), first == words())"""
    assert micropython("-c", code) == b"18 True\n"


@cache
def jobs():
    odd_width = eit.train(eit.simulate(eit.Ring(9), 40), electrodes=9, half=True)
    tables = [sensorvet.load_table("builtin:eit16"), odd_width]
    return [(table, blocks_for(table)) for table in tables]


def test_the_eventful_frames_give_every_label_and_reason():
    table, blocks = jobs()[0]
    records = words_of(table, blocks).view(detector_for(table).record_type)
    assert set(records["label"]) == {-1, *Label}
    assert set(records["reason"]) == set(Reason) - {Reason.GAP, Reason.CLIPPED}


@pytest.mark.parametrize(("port", "path"), [("unix", "plain"), ("unix", "viper"), ("wasm", "ulab")])
def test_each_arithmetic_gives_the_same_bits(port, path, need):
    need(*PROGRAMS[port])
    outcomes = replay(port, path, [(table.data, blocks) for table, blocks in jobs()])
    for outcome, (table, blocks) in zip(outcomes, jobs(), strict=True):
        assert np.array_equal(outcome.words, words_of(table, blocks))


def test_evaluate_gives_the_figures_of_each_protocol():
    ring = eit.Ring(8)
    figures = eit.evaluate([eit.simulate(ring, 180, seed) for seed in (1, 2)], trials=1)
    for protocol, count in (("uncalibrated", 2), ("next_recording", 1)):
        alarms, named = (figures[protocol][key] for key in ("alarms", "named at 10 dB"))
        assert len(alarms["recordings"]) == count
        assert alarms["median"] <= alarms["worst"] < 0.02
        assert named["median"] >= named["worst"] > 0.9
    for trial in ("open from the first frame", "open after idling", "ok once put back"):
        assert figures["uncalibrated"][trial]["worst"] == 1
    assert figures["curves"]["frame by frame"][-1] < 0.05 < figures["pooled"]["10 dB"]["hits"]
