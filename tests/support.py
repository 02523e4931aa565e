import subprocess
import sys
from pathlib import Path

import numpy as np

import sensorvet
from sensorvet import bis
from sensorvet.bis.cole import Cole
from sensorvet.bis.simulation import GRID_HZ
from sensorvet.table import pack

ROOT = Path(__file__).parents[1]
TISSUE = Cole(500.0, 330.0, 35e3, 0.7)
CLEAN = TISSUE.at(GRID_HZ)
COMMAND = [sys.executable, "-m", "sensorvet"]


def cli(*arguments):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


def every_sweep(series):
    return [sweep for each in series for sweep in each.sweeps]


def judge(table, z, frequency=GRID_HZ):
    return sensorvet.check(table, bis.sweeps(frequency, z))


def with_sections(table, **sections):
    """The table's bytes with other sections, under a valid CRC."""
    return pack(table.data[6], table.data[7], table.sections | sections)


def with_word(table, tag, index, value):
    words = table.words(tag).copy()
    words[index] = value
    return with_sections(table, **{tag: words.tobytes()})


def write_sweeps(path, sweeps):
    header = ",".join(["frequency_hz", *(f"sweep{i}" for i in range(len(sweeps)))])
    rows = np.column_stack([sweep.impedance for sweep in sweeps])
    lines = [
        ",".join([f"{f:.9g}", *(f"{z:.9g}" for z in row)])
        for f, row in zip(sweeps[0].frequency_hz, rows, strict=True)
    ]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join([header, *lines]) + "\n")
    return path
