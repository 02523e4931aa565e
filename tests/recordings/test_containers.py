import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from sensorvet import InputError
from sensorvet.formats.signals import read_signals
from sensorvet.recordings.folders import expand_inputs

TEXT = b"force\n" + b"".join(b"%d\n" % (n * 7 % 31) for n in range(100))
VALUES = (np.arange(100) * 7 % 31)[:, None]
PACKERS = {".gz": gzip.compress, ".xz": lzma.compress, ".bz2": bz2.compress}


@pytest.mark.parametrize("suffix", PACKERS)
def test_compressed_files_of_any_format(write, suffix):
    np.save(matrix := io.BytesIO(), VALUES)
    for name, content in (
        (f"a.csv{suffix}", TEXT),
        (f"a.npy{suffix}", matrix.getvalue()),
        ("a", TEXT),
    ):
        assert np.array_equal(read_signals(write(PACKERS[suffix](content), name)).samples, VALUES)


@pytest.mark.parametrize("suffix", PACKERS)
def test_a_damaged_compressed_file_gives_no_part_of_itself(write, suffix):
    packed = PACKERS[suffix](TEXT)
    with pytest.raises(InputError, match="compressed file is cut short"):
        read_signals(write(packed[:-9], "cut"))
    with pytest.raises(InputError, match=r"compressed file is (damaged|cut short)"):
        read_signals(write(packed[:40] + bytes(9) + packed[49:], "damaged"))


@pytest.mark.parametrize("content", [TEXT, gzip.compress(TEXT)], ids=["plain", "compressed"])
def test_standard_input(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    read = read_signals("-")
    assert (read.source, read.samples.tolist()) == ("-", VALUES.tolist())


def test_the_command_takes_a_pipe_and_leaves_no_copy(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    command = [sys.executable, "-m", "sensorvet", "info", "-"]
    assert b"samples: 100" in subprocess.run(command, input=TEXT, capture_output=True).stdout
    assert list(tmp_path.iterdir()) == []


def test_a_zip_archive_is_told_from_a_workbook(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", TEXT)
    with pytest.raises(InputError, match="a zip archive, not a workbook; unpack it"):
        read_signals(tmp_path / "a.zip")


def test_a_folder_gives_each_recording_once(write, tmp_path, caplog):
    write(["ecg/1 1 500 9", "part 9"], "ecg.hea")
    write(["part 1 500 9", "part.dat 16"], "part.hea")
    for name in (
        "part.dat",
        "ecg.atr",
        "b.csv",
        "day2/a.txt",
        "README.md",
        ".DS_Store",
        "~$b.xlsx",
    ):
        write("1", name)
    for name in ("tank/setup.setUp", "tank/setup_00001.eit"):
        write("1", name)
    (tmp_path / "day2" / "loop").symlink_to(tmp_path)
    found = expand_inputs([tmp_path, Path("-")])
    assert found == [*(tmp_path / n for n in ("b.csv", "day2/a.txt", "ecg.hea", "tank")), Path("-")]
    assert "README.md, ecg.atr" in caplog.text


def test_an_empty_folder_does_not_pass(tmp_path):
    with pytest.raises(InputError, match="a folder, with no recording"):
        read_signals(*expand_inputs([tmp_path]))
