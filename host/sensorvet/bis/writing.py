"""Sweeps as a file that `read_sweeps` reads back."""

from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path

import numpy as np

from sensorvet.bis.sweep import Sweep
from sensorvet.errors import InputError
from sensorvet.formats.text.lines import read_lines
from sensorvet.formats.text.values import is_number
from sensorvet.formats.vendors.impedance_analysers import HIGHEST_KHZ
from sensorvet.recordings.csv_output import to_csv

# Names that promise a format which is not written here.
UNWRITTEN = (".xlsx", ".xls", ".xlsm", ".ods", ".xpt", ".gz", ".xz", ".bz2", ".zip", ".npy", ".mat")


def _side_by_side(sweeps: Sequence[Sweep]) -> bytes:
    names = [sweep.name or f"sweep{number}" for number, sweep in enumerate(sweeps, 1)]
    columns = np.transpose([sweep.impedance for sweep in sweeps]).tolist()
    rows = (
        [f"{hertz:.10g}", *(f"{z.real:.9g}{z.imag:+.9g}j" for z in readings)]
        for hertz, readings in zip(sweeps[0].frequency_hz, columns, strict=True)
    )
    return to_csv(["frequency_hz", *names], rows)


def _one_after_another(sweeps: Sequence[Sweep], target: Path) -> bytes:
    """A reader finds the start of each sweep where the frequency falls back."""
    for number in range(1, len(sweeps)):
        if sweeps[number].frequency_hz[0] >= sweeps[number - 1].frequency_hz[-1]:
            raise InputError(
                f"{target}: sweep {number} starts above the end of the one before, so they would "
                "read back as one; correct them in files of their own"
            )
    rows = (
        [f"{hertz:.10g}", f"{z.real:.9g}", f"{z.imag:.9g}"]
        for sweep in sweeps
        for hertz, z in zip(sweep.frequency_hz, sweep.impedance, strict=True)
    )
    return to_csv(["frequency (Hz)", "R (ohm)", "X (ohm)"], rows)


def _impedimed(sweeps: Sequence[Sweep], source: Path, target: Path) -> bytes:
    """The source's lines about the subject, then kHz, R, and X positive where capacitive."""
    if len(sweeps) > 1:
        raise InputError(f"{target}: an .mfu file holds one sweep, not {len(sweeps)}; write .csv")
    head = []
    if source.suffix.lower() == ".mfu":
        lines = (line.rstrip("\r\n") for _, line in read_lines(source))
        head = list(takewhile(lambda line: not _holds_a_point(line), lines))
    # The reader takes large frequencies for hertz.
    unit = 1e3 if sweeps[0].frequency_hz[-1] < 1e3 * HIGHEST_KHZ else 1
    rows = (
        f"{hertz / unit:.10g},{z.real:.9g},{-z.imag:.9g}"
        for hertz, z in zip(sweeps[0].frequency_hz, sweeps[0].impedance, strict=True)
    )
    return "".join(f"{line}\n" for line in (*head, *rows)).encode()


def _holds_a_point(line: str) -> bool:
    cells = line.replace(";", " ").replace(",", " ").split()
    return len(cells) >= 3 and all(map(is_number, cells))


def sweeps_file(sweeps: Sequence[Sweep], source: Path, target: Path) -> bytes:
    """The bytes for `target`: ImpediMed's layout if it ends in .mfu, or else CSV."""
    suffix = target.suffix.lower()
    if suffix in UNWRITTEN:
        raise InputError(f"{target}: sweeps are written as .csv or .mfu, not as {suffix}")
    if suffix == ".mfu":
        return _impedimed(sweeps, source, target)
    if all(np.array_equal(sweep.frequency_hz, sweeps[0].frequency_hz) for sweep in sweeps):
        return _side_by_side(sweeps)
    return _one_after_another(sweeps, target)
