"""How a file is read, for `info`."""

from pathlib import Path
from typing import Any

import numpy as np

from sensorvet.bis.reading import holds_spectra, read_sweeps
from sensorvet.eit.reading import WIDE, describe_frames, fits_a_ring, holds_frames
from sensorvet.formats.binary.recognition import binary_format
from sensorvet.formats.binary.sas_transport import is_transport
from sensorvet.formats.binary.wfdb_records import wfdb_header
from sensorvet.formats.opening import open_impedance_sheet
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.parts import parts_of
from sensorvet.formats.signals import read_signals
from sensorvet.formats.text.lines import DELIMITER_NAMES as DELIMITERS
from sensorvet.formats.text.lines import encoding_of
from sensorvet.formats.text.sheet import Sheet
from sensorvet.recordings.files import open_input, suffix_of
from sensorvet.recordings.folders import expand_inputs
from sensorvet.recordings.notices import each_notice_once
from sensorvet.recordings.signals import Signals
from sensorvet.table import MAGIC


def is_table(name: str) -> bool:
    if name.startswith("builtin:") or name.endswith(".svt"):
        return True
    if Path(name).is_dir() or wfdb_header(Path(name)):
        return False
    with open_input(Path(name)) as file:
        return file.read(4) == MAGIC


def _layout(sheet: Sheet) -> dict[str, Any]:
    found = {"header": sheet.has_header, "first_data_line": sheet.first_line}
    if sheet.page.format not in ("text", "workbook"):
        return {"format": sheet.page.format, "encoding": encoding_of(sheet.path), **found}
    if sheet.delimiter is None:
        return {"format": "workbook", **found}
    return {
        "format": "text",
        "encoding": encoding_of(sheet.path),
        "delimiter": DELIMITERS[sheet.delimiter],
        "decimal_mark": "comma" if sheet.decimal_comma else "point",
        **found,
    }


def _spectra(path: Path, options: ReadOptions) -> dict[str, Any]:
    sweeps = read_sweeps(path, options)
    hertz, ohm = sweeps[0].frequency_hz, sweeps[0].impedance
    ends = {
        f"{hertz[at]:.6g} Hz": f"R {ohm[at].real:.6g} ohm, X {ohm[at].imag:.6g} ohm"
        for at in (0, -1)
    }
    return {"holds": "spectra", "sweeps": len(sweeps), "points": len(hertz), "first_sweep": ends}


def _extent(signals: Signals) -> tuple[int, list[str]]:
    """The number of samples, and each channel's range, in constant memory."""
    count, missing, low, high = (
        0,
        np.zeros(len(signals.names), int),
        np.nan * signals.head[0],
        np.nan * signals.head[0],
    )
    for chunk in signals.chunks():
        count, missing = count + len(chunk), missing + np.isnan(chunk).sum(axis=0)
        low, high = np.fmin(low, np.fmin.reduce(chunk)), np.fmax(high, np.fmax.reduce(chunk))
    ranges = zip(low, high, signals.units, missing, strict=True)
    return count, [
        f"{a:.6g} to {b:.6g} {unit}".strip() + f", {n} missing" * bool(n)
        for a, b, unit, n in ranges
    ]


def _signals(signals: Signals) -> dict[str, Any]:
    count, ranges = _extent(signals)
    columns = dict(zip(signals.names, ranges, strict=True))
    return {
        "holds": "signals",
        "samples": count,
        "rate_hz": signals.rate_hz,
        "columns": columns,
        "text_or_time": list(signals.skipped),
    }


def _describe_recording(path: Path, options: ReadOptions) -> dict[str, Any]:
    if holds_frames(path, options):
        return {"format": suffix_of(path)} | describe_frames(path, options)
    if kind := binary_format(path):
        layout = {"format": kind}
    elif is_transport(path):
        return {"format": "SAS transport", **_spectra(path, options)}
    else:
        layout = _layout(sheet := open_impedance_sheet(path, options))
        if holds_spectra(sheet, options):
            return layout | _spectra(path, options)
    signals = read_signals(path, options)
    width = len(signals.names)
    is_eit = width > WIDE and not any(signals.units) and fits_a_ring(width)
    return layout | (describe_frames(path, options) if is_eit else _signals(signals))


def describe_file(path: Path, options: ReadOptions | None = None) -> dict[str, Any]:
    """The format of a file and what it holds; for a folder, the recordings in it."""
    if (members := expand_inputs([path])) != [path]:
        return {"format": "folder", "recordings": [str(each) for each in members]}
    with each_notice_once():
        parts = parts_of(path, options or ReadOptions(), _describe_recording)
    if len(parts) == 1:
        return parts[0].recording()
    # The first sheet's keys stand at the top, as those of any other file do.
    return parts[0].recording() | {"sheets": {part.sheet: part.recording() for part in parts}}
