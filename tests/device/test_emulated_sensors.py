"""`emulate --sensor`, `record` and `monitor` on each kind of board, in real time."""

import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager
from itertools import islice

import numpy as np
import pytest
from sensorvet._core import lib

import sensorvet
from device.lines import instrument
from sensorvet import InputError, Signals, arma
from sensorvet.device.emulators.qemu import MACHINES
from sensorvet.device.instrument.emulation import playback_of
from sensorvet.device.instrument.monitoring import Monitor
from sensorvet.device.link.instrument import read_results, read_sensor, read_table
from sensorvet.device.link.protocol import Command
from sensorvet.errors import Refusal
from sensorvet.table.kinds import KINDS
from support import (
    COMMAND,
    ROOT,
    SIGNAL_KINDS,
    cli,
    example,
    json_lines,
    write_signals,
    write_sweeps,
)

# Samples a second, slow enough for an interpreter on a busy computer.
RATES_HZ = dict.fromkeys(KINDS, 1000) | {"bis": 5, "eit": 8, "arma": 2000, "pca": 40}
CASES = [
    *((board, kind) for board in ("qemu:m0", "micropython") for kind in KINDS),
    ("qemu:m4", "pca"),
    ("qemu:rv32", "pca"),
]


def available(need, board):
    need(*MACHINES[board].programs if board in MACHINES else ["micropython"] * (board != "twin"))
    return board


def first_entries(board, words, count):
    """Of the board's log, with the number of the first. It waits for them."""
    first = read_results(board, 0, 0, words)[1].produced
    data = b""
    while len(data) < 4 * (1 + words) * count:
        entry, word = divmod(len(data) // 4, 1 + words)
        batch = read_results(board, first + entry, word, words)[1]
        assert batch.produced - first - entry <= batch.held
        data += batch.data
        time.sleep(0.02 * (not batch.data))
    return first, np.frombuffer(data, "<i4", (1 + words) * count).reshape(count, -1)


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_a_board_records_its_file_and_judges_it_as_the_twin_does(need, name, kind):
    table, recording = example(kind)
    playback = playback_of(recording, kind)
    speed, values = (
        RATES_HZ[kind] / playback.sensor.rate_hz,
        playback.sensor.values(playback.readings),
    )
    count = 3 if kind in ("bis", "eit") else RATES_HZ[kind] // 2
    with (
        sensorvet.emulate(available(need, name), recording, kind=kind, speed=speed) as url,
        sensorvet.connect(url, sensorvet.PortOptions(timeout=20)) as board,
    ):
        assert read_sensor(board) == playback.sensor
        recorded = sensorvet.record(board, count)
        board.store(table)
        words = Monitor(board, table)._words
        first, entries = first_entries(board, words, 1 if kind == "channels" else 2)

    if kind == "bis":
        rows = np.array([[*s.frequency_hz, *s.impedance.real, *s.impedance.imag] for s in recorded])
    else:
        rows = recorded.samples
    starts = np.flatnonzero((values == rows[0]).all(axis=1))
    assert any(
        np.array_equal(values.take(range(n, n + count), 0, mode="wrap"), rows) for n in starts
    )

    def on_the_twin(start):
        twin, board, _ = instrument(playback)
        twin.sample(start)
        board.store(table)
        read_sensor(board)
        while read_results(board, 0, 0, words)[1].produced < first + len(entries):
            twin.sample(max(RATES_HZ[kind] // 20, 1))
        data, size = b"", entries.size * 4
        while len(data) < size:
            entry, word = divmod(len(data) // 4, 1 + words)
            data += read_results(board, first + entry, word, words)[1].data
        return np.frombuffer(data[:size], "<i4").reshape(entries.shape)

    # The table started at whatever sample was next, which the first entry tells.
    assert np.array_equal(on_the_twin(entries[0, 0] - on_the_twin(0)[0, 0]), entries)


@pytest.fixture(scope="module")
def hum():
    """A signal that can be looped, in units that are not the sensor's counts."""
    rng, time_s = np.random.default_rng(0), np.arange(2000) / 100
    values = 1.5 * np.sin(2 * np.pi * 2 * time_s) + rng.normal(0, 0.01, len(time_s))
    return Signals.of(np.column_stack([time_s, values.round(4)]), ["time (s)", "hum (V)"])


@pytest.mark.parametrize("name", ["qemu:m0", "micropython"])
def test_three_tables_and_a_rollback_while_it_runs(need, name, hum):
    signal_ = Signals.of(hum.samples[:, 1], ["hum"], "V", 100)
    tables = [arma.train(signal_, order=(2, 0), segment=length) for length in (40, 50, 60)]
    with (
        sensorvet.emulate(available(need, name), signal_, speed=10) as url,
        sensorvet.connect(url) as board,
    ):
        sensorvet.flash(tables[0], board)
        verdicts = sensorvet.monitor(board)
        for step, length in zip([None, *tables[1:], "back"], (40, 50, 60, 50), strict=True):
            if step:
                sensorvet.rollback(board) if step == "back" else sensorvet.flash(step, board)
            spans = ((v, v.details["stop"] - v.details["start"]) for v in verdicts)
            assert any(span == length for _, span in islice(spans, 600))
            assert {(v.verdict, span) for v, span in islice(spans, 3)} == {("ok", length)}


@contextmanager
def emulating(*arguments):
    command = [*COMMAND, "emulate", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


def interrupted(arguments, is_ready, **streams):
    with subprocess.Popen([*COMMAND, *map(str, arguments)], **streams) as process:
        while not is_ready():
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        return process.wait(30)


@pytest.mark.slow
def test_the_three_commands(hum, tmp_path):
    good, table = tmp_path / "good.csv", tmp_path / "hum.svt"
    with emulating(
        "twin", "--sensor", write_signals(tmp_path / "hum.csv", hum), "--speed", 15
    ) as url:
        refused = cli("monitor", "--on", url)
        assert (refused.returncode, "sensorvet flash" in refused.stderr) == (3, True)
        assert (
            interrupted(
                ["record", "--on", url, "-o", good],
                lambda: good.exists() and good.stat().st_size > 30_000,
            )
            == 0
        )
        assert good.read_text().startswith("time (s),hum (V)\n0,")
        assert cli("train", "arma", good, "-o", table, "--segment", 200).returncode == 0
        assert cli("flash", table, "--on", url).stderr == ""

        watched = cli("monitor", "--on", url, "--count", 3, "--json")
        checked = json_lines(cli("check", table, good, "--json"))[0]
        assert watched.returncode == 0
        for number, each in enumerate(json_lines(watched)):
            assert (each["file"], each["index"], each["start"]) == (url, number, 200 * number)
            assert (each["verdict"], list(each)) == ("ok", list(checked))
        assert number == 2
        plain = cli("monitor", "--on", url, "--count", 2, "--table", table).stdout
        assert re.fullmatch(r"(segment \d +ok +\w+[^\n\x1b]*\n){2}", plain)
        (described,) = json_lines(cli("info", "--on", url, "--json"))
        assert (described["sensor"]["units"], described["sensor"]["detector"]) == (["V"], "ok")

        terminal, its_other_end = os.openpty()
        shown = bytearray()

        def has_drawn_three():
            shown.extend(os.read(terminal, 65536))
            return re.search(rb"([3-9]|\d\d) ok, 0 fault", shown)

        environment = os.environ | {"TERM": "xterm", "COLUMNS": "100"}
        status = interrupted(
            ["monitor", "--on", url], has_drawn_three, stdout=its_other_end, env=environment
        )
        os.close(terminal)
        os.close(its_other_end)
        assert (status, b"arma table" in shown, b"\x1b[2K" in shown) == (0, True, True)


def test_the_kind_of_a_sensor_comes_from_its_file(tmp_path):
    frames = example("eit")[1]
    np.pad(frames, [(0, 0), (0, 48)]).astype("<f4").tofile(tmp_path / "chest.get")
    write_sweeps(tmp_path / "sweeps.csv", example("bis")[1])
    rows = write_signals(tmp_path / "rows.csv", example("pca")[1])
    assert playback_of(tmp_path / "chest.get").sensor.kinds == ("eit",)
    assert playback_of(tmp_path / "sweeps.csv").sensor.kinds == ("bis",)
    assert playback_of(rows).sensor.kinds == SIGNAL_KINDS
    assert playback_of(rows, "pca").sensor.kinds == ("pca",)
    for arguments, message in (({"kind": "ecg"}, "none of"), ({"speed": 0}, "--speed")):
        with pytest.raises(InputError, match=message):
            playback_of(rows, **arguments)


@pytest.mark.parametrize("options", [(), ("--kind", "arma")])
def test_a_folder_of_recordings_is_no_sensor(tmp_path, options):
    (tmp_path / "walk.csv").write_text("force\n1\n2\n3\n")
    done = cli("emulate", "twin", "--sensor", tmp_path, *options)
    assert done.returncode == InputError.exit_status
    assert f"{tmp_path}: is a folder" in done.stderr


@pytest.mark.parametrize("name", ["twin", "qemu:m0", "micropython"])
def test_requests_out_of_range_or_out_of_order(need, name):
    table, rows = example("pca")
    with (
        sensorvet.emulate(available(need, name), rows, speed=0.2) as url,
        sensorvet.connect(url) as board,
    ):

        def outcome(command, *words):
            """The status of a refusal, or the bytes of the reply."""
            try:
                return len(board.fetch(command, *words))
            except Refusal as refusal:
                return refusal.status

        assert outcome(Command.SAMPLES, 0, 0, 0) == lib.SV_ERR_ORDER
        assert outcome(Command.SENSOR, len(rows.names)) == lib.SV_ERR_REQUEST
        assert outcome(Command.TABLE, 0) == lib.SV_ERR_NO_TABLE
        read_sensor(board)
        board.store(table)
        assert outcome(Command.SAMPLES, 0) == outcome(Command.RESULTS) == lib.SV_ERR_REQUEST
        assert outcome(Command.SAMPLES, 2**31, 0, 0) == outcome(Command.SAMPLES, 2**30, 9, 0) == 4
        assert outcome(Command.RESULTS, 2**31, 2**31, 2**32 - 1) == 20
        assert outcome(Command.TABLE, 2**32 - 1) == outcome(Command.TABLE, len(table.data)) == 0
        assert board._exchange.request(Command.TABLE, bytes(4), 40) == table.data[:40]
        assert read_table(board, len(table.data)) == table.data
        assert len(list(sensorvet.monitor(board, 2))) == 2


def test_the_manuals_python_example(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/instrument.md").read_text(), re.S)
    exec(code, {})
    assert re.fullmatch(r"0 ok \w+\n1 ok \w+\n", capsys.readouterr().out)
