"""The block that a board makes of a sample, in C and in MicroPython."""

import json
from dataclasses import replace

import numpy as np
import pytest
from sensorvet._core import ffi

import sensorvet
from device.lines import drain, instrument
from sensorvet import Channel, Sensor, Signals
from sensorvet.device.channel_map import misfits
from sensorvet.device.emulators.playback import Playback
from sensorvet.device.instrument.monitoring import Monitor
from sensorvet.table.fixed_point import MISSING, SATURATED
from support import GOLDEN, example

ARMA = sensorvet.load_table(GOLDEN / "format1-arma-default.svt").with_sections({"test": None})
READINGS = [0, 14, 15, -15, 149, -1995, 214748364, 214748365, SATURATED, -SATURATED, MISSING]
SPECIAL = [SATURATED, -SATURATED, MISSING]
TENTH = [0, 1, 2, -2, 15, -200, 21474836, 21474837, *SPECIAL]
HUNDREDTH = [0, 0, 0, 0, 1, -20, 2147484, 2147484, *SPECIAL]
TENFOLD = [0, 140, 150, -150, 1490, -19950, 2147483640, SATURATED, *SPECIAL]
# The sensor's exponent and unit, the table's, and the counts that the detector must get.
SCALES = [
    (0, "", 0, "", READINGS),
    (-3, "V", 2, "V", TENTH),
    (0, "V", -2, "V", HUNDREDTH),
    (-12, "", 13, "N", TENFOLD),
    (-2, "mV", 0, "uV", TENFOLD),
    (0, "µV", 1, "mV", HUNDREDTH),
    (-2, "mV", 0, "µV", TENFOLD),
    (0, "N", 2, "kN", TENTH),
    (0, "mm/s", 2, "m/s", TENTH),
    (0, "nA", 4, "uA", TENFOLD),
    (0, "mmHg", 0, "mmhg", READINGS),
    (0, "°C", 0, "°C", READINGS),
]


def scaled_table(exponent, unit):
    meta = ARMA.meta | {"input": {"exponents": [exponent], "rate_hz": 100, "units": [unit]}}
    return ARMA.with_sections({"meta": json.dumps(meta, separators=(",", ":")).encode()})


def blocks_in_c(table, sensor, readings):
    """The block lies in the work memory, after the detector's state and the map."""
    twin, board, _ = instrument(Playback(sensor, np.array(readings, np.int32)))
    board.store(table)
    start = (sensorvet.info(table)["ram_bytes"] + 3) // 4 + (width := len(table.sensors)) + 1
    work, blocks = np.frombuffer(ffi.buffer(twin._work), "<i4"), []
    for _ in readings:
        twin.sample(1)
        blocks.append(work[start : start + width].tolist())
    return blocks


def blocks_in_micropython(micropython, folder, table, sensor, readings):
    table.save(folder / "t.svt")
    channels = [(each.name, each.unit, each.exponent) for each in sensor.channels]
    code = f"""
import sensorvet
from sensorvet.link.channel_map import ChannelMap
mapped = ChannelMap(sensorvet.Table.load("t.svt"), {channels}, {sensor.width})
print([mapped.fill(sample, 0) or list(mapped.block)[1:] for sample in {readings}])
"""
    return json.loads(micropython("-c", code))


@pytest.mark.parametrize(("exponent", "unit", "its_exponent", "its_unit", "expected"), SCALES)
def test_scales(micropython, tmp_path, exponent, unit, its_exponent, its_unit, expected):
    sensor = Sensor(("arma",), 100, 1, 16, (Channel("any", unit, exponent),))
    case = scaled_table(its_exponent, its_unit), sensor, [[each] for each in READINGS]
    assert blocks_in_c(*case) == [[each] for each in expected]
    assert blocks_in_micropython(micropython, tmp_path, *case) == blocks_in_c(*case)


@pytest.mark.parametrize("title", ["Fz", "fz (N)", "FZ[N]"])
def test_a_name_is_not_taken_for_one_that_begins_alike(micropython, tmp_path, title):
    channels = tuple(Channel(name, "", 0) for name in ("Fz2", "Fz", "F", "Fz left"))
    table = scaled_table(0, "").with_sections({"sens": f"{title}\0".encode()})
    case = table, Sensor(("arma",), 100, 4, 16, channels), [[1, 2, 3, 4]]
    assert blocks_in_c(*case) == blocks_in_micropython(micropython, tmp_path, *case) == [[2]]
    assert misfits(case[1], table) == []


@pytest.mark.parametrize("meta", [b"", b"{}", b'"exponents":[', b'"exponents":[-', b'"units":["'])
def test_a_table_with_a_broken_description_still_runs(meta):
    table = ARMA.with_sections({"meta": meta})
    twin, board, _ = instrument(Signals.of(np.arange(9.0)))
    board.store(table)
    twin.sample(3)
    assert twin.poll() == 0


def test_the_builtin_ecg_table_judges_the_leads_that_a_sensor_has(micropython, tmp_path):
    table, leads = sensorvet.load_table("builtin:ecg"), example("channels")[1]
    some = leads.picked([7, 0, 1, 6, 8, 9, 10, 11])
    some = replace(some.holding(np.tile(some.samples[:5000].round(3), (3, 1))), units=("mV",) * 8)
    twin, board, _ = instrument(some)
    board.store(table)
    watched = Monitor(board)
    twin.sample(11_000)
    assert drain(watched) == sensorvet.check(table, some)[:2]
    assert misfits(watched.sensor, table) == []
    case = table, watched.sensor, [list(range(1000, 9000, 1000))]
    assert blocks_in_micropython(micropython, tmp_path, *case) == blocks_in_c(*case)
