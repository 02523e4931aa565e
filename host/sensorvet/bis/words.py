"""Sweeps and results as the words of `sv_bis_runner`."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice, takewhile

import numpy as np

from sensorvet.arrays import Floats, Records, Words
from sensorvet.bis import schema
from sensorvet.bis.cole import Cole
from sensorvet.bis.reasons import UNKNOWN
from sensorvet.bis.schema import CIRCLE_LEVEL_RATIO, LOG_BITS, MAX_EXPONENT, MIN_POINTS
from sensorvet.bis.sweep import Sweep
from sensorvet.detection.methods import method_for
from sensorvet.table import Table
from sensorvet.table.fixed_point import SATURATED, to_readings
from sensorvet.twin import Kernel

ENCODED_AT_ONCE = 256

GRADED_RESULT = np.dtype(schema.RESULT)
# Of a method that only names types.
RESULT = np.dtype(list(takewhile(lambda field: field[0] != "quality", schema.RESULT)))
# By name, the place of each field that is no array.
_SINGLE_WORDS = {
    name: offset // 4
    for name, (field, offset, *_) in (GRADED_RESULT.fields or {}).items()
    if not field.shape
}


def record_type_of(table: Table) -> np.dtype[np.void]:
    record_type: np.dtype[np.void] = method_for(table).record_type
    return record_type


def _finest_exponents(values: Floats, headroom: int) -> Floats:
    """For each row, the least power of ten in which `headroom` times any value fits a word."""
    largest = np.abs(values).max(axis=-1, initial=1e-30, where=np.isfinite(values), keepdims=True)
    exponents = np.floor(np.log10(largest) + np.log10(headroom / SATURATED)) + 1
    return np.asarray(exponents.clip(-MAX_EXPONENT, MAX_EXPONENT))


def impedance_exponent(sweep: Sweep) -> int:
    """Leaves room for R0, which the fit may put at many times the largest reading."""
    ohms = np.append(sweep.impedance.real, sweep.impedance.imag)
    return int(_finest_exponents(ohms, CIRCLE_LEVEL_RATIO)[0])


def _encode_together(sweeps: Sequence[Sweep]) -> Words:
    """One row for each of some sweeps of equal length."""
    hertz = np.array([sweep.frequency_hz for sweep in sweeps], float)
    z = np.array([sweep.impedance for sweep in sweeps], complex)
    if (lacking := MIN_POINTS - hertz.shape[1]) > 0:
        # The kernel refuses so few points, but answers `unknown` where readings are missing.
        hertz = np.pad(hertz, ((0, 0), (0, lacking)), "edge")
        z = np.pad(z, ((0, 0), (0, lacking)), constant_values=np.nan)
    ohms = np.hstack([z.real, z.imag])
    exponents = _finest_exponents(hertz, 2), _finest_exponents(ohms, CIRCLE_LEVEL_RATIO)
    frequency = np.maximum(hertz / 10.0 ** exponents[0], 1)
    return to_readings(np.hstack([*exponents, frequency, ohms / 10.0 ** exponents[1]]))


def encode(sweep: Sweep) -> Words:
    return _encode_together([sweep]).ravel()


def encode_all(sweeps: Iterable[Sweep]) -> list[Words]:
    """As `encode` for each, in less time."""
    blocks: list[Words] = []
    for _, run in groupby(sweeps, lambda sweep: len(sweep.impedance)):
        while batch := list(islice(run, ENCODED_AT_ONCE)):
            blocks.extend(_encode_together(batch))
    return blocks


def run_twin(table: Table, sweeps: Iterable[Sweep]) -> Records:
    outputs = list(map(Kernel(table.data).run, encode_all(sweeps)))
    return np.concatenate(outputs).view(record_type_of(table))


def named_words(records: Records) -> Iterator[dict[str, int]]:
    """Each record's words by name, as plain integers, without its features and scores."""
    for row in records.view(np.int32).reshape(-1, records.itemsize // 4).tolist():
        yield {name: row[word] for name, word in _SINGLE_WORDS.items() if word < len(row)}


def label_of(result: np.void | Mapping[str, int], labels: Sequence[str]) -> str:
    return labels[int(result["label"])] if 0 <= result["label"] < len(labels) else UNKNOWN


def cole_in_ohms(result: np.void | Mapping[str, int], exponent: int) -> Cole:
    """`exponent` is the sweep's impedance exponent."""
    r0, rinf, log2_fc, alpha = (int(result[name]) for name in ("r0", "rinf", "log2_fc_hz", "alpha"))
    ohm = 10.0**exponent
    return Cole(r0 * ohm, rinf * ohm, 2 ** (log2_fc / 2**LOG_BITS), alpha / 2**LOG_BITS)


def cole_of(result: np.void, sweep: Sweep) -> Cole | None:
    return cole_in_ohms(result, impedance_exponent(sweep)) if result["alpha"] else None
