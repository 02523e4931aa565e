import fcntl
import json
import os
import socket
import subprocess
import sys
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path

import numpy as np

import sensorvet
from benchmark.build import method_alone
from sensorvet import bis, eit
from sensorvet.bis.cole import Cole
from sensorvet.bis.simulation import GRID_HZ
from sensorvet.device.link.protocol import Command
from sensorvet.formats.signals import read_signals
from sensorvet.table import pack
from sensorvet.table.kinds import KINDS, METHODS
from sensorvet.twin import Kernel

ROOT = Path(__file__).parents[1]
GOLDEN = ROOT / "tests" / "golden"
INCLUDE = f"-I{ROOT / 'c_core' / 'include'}"
TISSUE = Cole(500.0, 330.0, 35e3, 0.7)
CLEAN = TISSUE.at(GRID_HZ)
EVERY_TABLE = [(kind, method) for kind in KINDS for method in METHODS]
# The default methods of the release stay in the kernels, though nothing trains them any more.
FIRST_KINDS = ("bis", "eit", "channels", "arma", "pca")
EVERY_METHOD = EVERY_TABLE + [(kind, "released") for kind in FIRST_KINDS]
# Those that take named channels, and neither sweeps nor frames.
SIGNAL_KINDS = tuple(kind for kind in KINDS if kind not in ("bis", "eit"))
STREAM_TABLES = [each for each in EVERY_TABLE if each[0] != "bis"]
REAL_STREAMS = {
    "eit": "eit/P04P-1016.get",
    "channels": "ecg/ptbxl/HR00001.hea",
    "arma": "gait/insoles/GaCo01_01.txt 19",
    "pca": "cpet/COSMED_example.xlsx",
}
COMMAND = [sys.executable, "-m", "sensorvet"]


def cli(*arguments):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, text=True)
    assert "Traceback" not in done.stderr
    return done


def run(*command, cwd):
    done = subprocess.run([*map(str, command)], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def one_method(table):
    """The compiler's arguments for the core with this table's method, and no file of another."""
    defines, own = method_alone(table)
    shared = [path for path in ROOT.glob("c_core/src/*.c") if path.name != "registry.c"]
    return [*defines, *shared, *own]


def built_once(tmp_path_factory, name, build):
    """A folder that `build` has filled, shared by all the workers of one run."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    folder.mkdir(exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (folder / "built").exists():
            build(folder)
            (folder / "built").touch()
    return folder


@contextmanager
def emulating(machine, image, options=()):
    """Runs a firmware image under QEMU, and gives its port."""
    with socket.create_server(("127.0.0.1", 0)) as listener, machine.run(listener, image, options):
        yield f"socket://127.0.0.1:{listener.getsockname()[1]}"


def symbols(image):
    """The address of each, in an image for Arm."""
    lines = run("arm-none-eabi-nm", image, cwd=ROOT).splitlines()
    return {line.split()[2]: int(line.split()[0], 16) for line in lines}


def c_array(name, values):
    return f"static const int32_t {name}[] = {{{','.join(str(round(v)) for v in values)}}};\n"


def every_sweep(series):
    return [sweep for each in series for sweep in each.sweeps]


def judge(table, z, frequency=GRID_HZ):
    return sensorvet.check(table, bis.sweeps(frequency, z))


def with_sections(table, **sections):
    """The table's bytes with other sections and no known answers, under a valid CRC."""
    return pack(table.data[6], table.data[7], table.sections | {"test": b""} | sections)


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


@cache
def example(kind, method="default"):
    """A table trained on synthetic data, and further data like it."""
    package = import_module(f"sensorvet.{kind}")
    if kind == "bis":
        return bis.train(bis.simulate(20, seed=7), method), every_sweep(bis.simulate(2, seed=8))
    return package.train(package.simulate(seed=1), method), package.simulate(seed=2)


@cache
def small_table(kind, method):
    if method == "released":
        return sensorvet.load_table(GOLDEN / f"format1-{kind}-default.svt")
    return (
        eit.train(eit.simulate(eit.Ring(8)), method) if kind == "eit" else example(kind, method)[0]
    )


@cache
def real_example(data, kind, method):
    """A table trained on real data, and a real recording for it."""
    if kind == "bis":
        series = bis.read_labelled(data / "bis/labelled")
        return bis.train(series, method), every_sweep(series)
    name, *columns = REAL_STREAMS[kind].split()
    read = eit.read_frames if kind == "eit" else read_signals
    recording = read(data / name, sensorvet.ReadOptions(columns=tuple(columns)))
    half = recording.holding(recording.samples[: len(recording.samples) // 2])
    return import_module(f"sensorvet.{kind}").train(half, method), recording


def words_of(table, blocks):
    kernel = Kernel(table if isinstance(table, bytes) else table.data)
    return np.concatenate([kernel.run(np.array(block, np.int32)) for block in blocks])


def golden_run(name):
    """A golden table, blocks of its stress inputs, and the words that they gave."""
    with np.load(GOLDEN / f"{name}.npz") as kept:
        blocks, output = np.split(kept["input"], kept["starts"][1:]), kept["output"]
    return sensorvet.load_table(GOLDEN / f"{name}.svt"), blocks, output


def write_signals(path, signals, samples=None):
    rows = signals.samples if samples is None else samples
    lines = [",".join("" if np.isnan(value) else f"{value:.9g}" for value in row) for row in rows]
    path.write_text("\n".join([",".join(signals.names), *lines]) + "\n")
    return path


def json_lines(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def word(value):
    return value.to_bytes(4, "little")


def requests_for(table_bytes, blocks):
    """The requests that flash a table and run these blocks."""
    yield Command.BEGIN, word(len(table_bytes))
    for at in range(0, len(table_bytes), 500):
        yield Command.WRITE, word(at) + table_bytes[at : at + 500]
    yield Command.COMMIT, b""
    yield Command.START, word(table_bytes[6])
    for block in blocks:
        for at in range(0, len(block), 125):
            yield Command.INPUT, word(at) + block[at : at + 125].tobytes()
        yield Command.RUN, word(len(block))
