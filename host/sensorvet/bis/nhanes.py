"""The bioimpedance tables of NHANES: one row a person, with the analyser's own fit and grade."""

import logging
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.sweep import Sweep, sweeps
from sensorvet.errors import InputError
from sensorvet.formats.binary.sas_transport import Transport, is_transport
from sensorvet.formats.opening import open_impedance_sheet
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.text.sheet import Sheet

# Resistance is in BIXS005K and so on, and reactance in BIXC005K, positive where capacitive.
_READING = re.compile(r"BIX([SC])(\d+)([KM])")
_HERTZ = {"K": 1e3, "M": 1e6}
_MAKERS = ("BIDFIT", "BIDRECF", "BIDRICF", "BIDFC")

log = logging.getLogger(__name__)


class Survey(NamedTuple):
    """Sweeps, with what the analyser's maker made of each. NaN stands where it gave nothing."""

    sweeps: list[Sweep]
    grades: Floats  # 0 excellent, 1 good, 2 marginal, 3 questionable, 4 bad, 5 no fit
    fits: Floats  # one row a sweep: R0 and Rinf in ohm, and fc in Hz


def _columns(sheet: Sheet | Transport) -> dict[str, int]:
    return {name.upper(): column for column, name in enumerate(sheet.names)}


def _reading_columns(sheet: Sheet | Transport, part: str) -> dict[float, int]:
    """By frequency, for the part `S` or `C`."""
    matches = ((_READING.fullmatch(name), column) for name, column in _columns(sheet).items())
    return {
        int(match[2]) * _HERTZ[match[3]]: column
        for match, column in matches
        if match and match[1] == part
    }


def is_nhanes(sheet: Sheet | Transport) -> bool:
    """Whether the sheet's columns are named as NHANES names its readings."""
    return any(map(_READING.fullmatch, _columns(sheet)))


def _read(
    sheet: Sheet | Transport, options: ReadOptions, extra: list[int]
) -> tuple[list[Sweep], Floats]:
    """The sweeps, and the `extra` columns of their rows."""
    r, x = _reading_columns(sheet, "S"), _reading_columns(sheet, "C")
    if not (r or x):
        raise sheet.fail("found no readings of NHANES, in columns such as BIXS005K")
    if unpaired := r.keys() ^ x.keys():
        raise sheet.fail(f"{min(unpaired) / 1e3:g} kHz needs both a BIXS and a BIXC column")
    if options.frequency_unit or options.impedance_unit or options.frequencies:
        log.warning("%s: NHANES fixes the frequencies and units; ignored those given", sheet.path)
    person = _columns(sheet).get("SEQN")
    named = [] if person is None else [person]
    numbers = sheet.numbers([*r.values(), *(x[hertz] for hertz in r), *named, *extra])
    is_measured = ~np.isnan(numbers[:, : 2 * len(r)]).all(axis=1)
    if not is_measured.any():
        raise sheet.fail("no row holds a sweep")
    if skipped := np.count_nonzero(~is_measured):
        log.info("%s: left out %d rows that hold no readings", sheet.path, skipped)
    resistance, reactance, ids, rest = np.split(
        numbers[is_measured], [len(r), 2 * len(r), 2 * len(r) + len(named)], axis=1
    )
    sign = 1 if options.capacitive_sign == "negative" else -1
    ohms = np.stack([resistance, sign * reactance], axis=-1).view(complex)[..., 0]
    names = ["" if np.isnan(each) else f"{each:.15g}" for each in ids.ravel().tolist()]
    try:
        return sweeps(list(r), ohms, names), rest
    except InputError as error:
        raise sheet.fail(str(error)) from error


def read(sheet: Sheet | Transport, options: ReadOptions) -> list[Sweep]:
    """One sweep for each person who has any reading, named by SEQN."""
    return _read(sheet, options, [])[0]


def read_survey(path: str | Path, options: ReadOptions | None = None) -> Survey:
    """Read the NHANES file at `path`, CSV or SAS transport, with the maker's fits and grades."""
    options = options or ReadOptions()
    path = Path(path)
    sheet = Transport(path) if is_transport(path) else open_impedance_sheet(path, options)
    if not is_nhanes(sheet):
        raise sheet.fail(
            "expected a folder with one subfolder a class, or an NHANES file with columns "
            "such as BIXS005K"
        )
    columns = _columns(sheet)
    if absent := [name for name in _MAKERS if name not in columns]:
        raise sheet.fail(f"no column {', '.join(absent)}: the maker's fit and grade are needed")
    found, makers = _read(sheet, options, [columns[name] for name in _MAKERS])
    grades, outer, inner, kilohertz = makers.T
    with np.errstate(all="ignore"):
        # Rinf is the resistances outside and inside the cells in parallel.
        fits = np.column_stack([outer, outer * inner / (outer + inner), 1e3 * kilohertz])
    return Survey(found, grades, fits)
