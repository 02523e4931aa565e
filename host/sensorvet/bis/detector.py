"""The bis detector as the commands see it: see `kinds.Detector`."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from sensorvet.arrays import Records, Words
from sensorvet.bis import stress as stress_inputs
from sensorvet.bis import words
from sensorvet.bis.cole import Cole
from sensorvet.bis.correction import CAPACITIVE, correct
from sensorvet.bis.features import Tail
from sensorvet.bis.quantizer import SCORE_LIMIT, TOP_HZ_WORD, stage_rows, worst_score
from sensorvet.bis.reading import read_sweeps
from sensorvet.bis.reasons import ADVICE, EXPLANATIONS
from sensorvet.bis.sweep import Sweep
from sensorvet.csv_output import to_csv
from sensorvet.errors import InputError
from sensorvet.kinds import OUTCOMES, Verdict
from sensorvet.readers.options import ReadOptions
from sensorvet.table import Table

UNIT = "sweep"


def read(table: Table, path: Path, options: ReadOptions) -> list[Sweep]:
    return read_sweeps(path, options)


def blocks(table: Table, recording: Sequence[Sweep]) -> list[Words]:
    return [words.encode(sweep) for sweep in recording]


def record_type(table: Table) -> np.dtype[np.void]:
    return words.RESULT


def _named(cole: Cole) -> dict[str, float]:
    return {name: float(f"{value:.7g}") for name, value in cole._asdict().items()}


def verdicts(
    table: Table, recording: Sequence[Sweep], records: Iterable[Records]
) -> Iterator[Verdict]:
    results = chain.from_iterable(records)
    for index, (sweep, result) in enumerate(zip(recording, results, strict=True)):
        label = words.label_of(result, table.labels)
        details: dict[str, Any] = {"name": sweep.name} if sweep.name else {}
        details["margin"] = round(int(result["margin"]) / 2**words.SCORE_BITS, 4)
        if cole := words.cole_of(result, sweep):
            details |= _named(cole)
        if label in ADVICE:
            details["advice"] = ADVICE[label]
        code = int(result["reason"])
        reason = EXPLANATIONS.get(code, f"reason {code}, from newer firmware") if code else None
        yield Verdict(index, OUTCOMES[int(result["verdict"])], label, (), reason, details)


def diagnose(recording: Sequence[Sweep], verdict: Verdict) -> dict[str, Any]:
    if verdict.label not in CAPACITIVE:
        return {}
    capacitance, cole, _ = correct(recording[verdict.index])
    return {"capacitance_pf": float(f"{capacitance * 1e12:.4g}"), "corrected": _named(cole)}


def corrected(table: Table, recording: Sequence[Sweep], verdicts: Sequence[Verdict]) -> bytes:
    frequency = recording[0].frequency_hz
    if not all(np.array_equal(sweep.frequency_hz, frequency) for sweep in recording):
        raise InputError("--corrected needs the file's sweeps to share their frequencies")
    columns = [
        (correct(sweep).sweep if verdict.label in CAPACITIVE else sweep).impedance
        for sweep, verdict in zip(recording, verdicts, strict=True)
    ]
    names = [sweep.name or f"sweep{number}" for number, sweep in enumerate(recording, 1)]
    rows = (
        [f"{hertz:.10g}", *(f"{z.real:.9g}{z.imag:+.9g}j" for z in readings)]
        for hertz, readings in zip(frequency, np.transpose(columns), strict=True)
    )
    return to_csv(["frequency_hz", *names], rows)


def stress(table: Table, rng: np.random.Generator) -> dict[str, list[Words]]:
    return {
        "synthetic inputs": stress_inputs.synthetic(rng),
        "extreme inputs": stress_inputs.extreme(),
        "random inputs": stress_inputs.random(rng),
    }


def describe(table: Table) -> dict[str, Any]:
    tail = {} if table.method == "paper" else {int(each): each.name.lower() for each in Tail}
    stages = stage_rows(table)
    worst = max(worst_score(row[1:]) for _, rows in stages for row in rows)
    return {
        "top_hz": float(f"{2 ** (int(table.words('LIMS')[TOP_HZ_WORD]) / 2**words.LOG_BITS):.6g}"),
        "stages": [
            f"{' '.join(tail.get(int(n), f'f{n + 1}') for n in features)} -> "
            + " | ".join(table.labels[to] if to >= 0 else f"stage {-to}" for to in rows[:, 0])
            for features, rows in stages
        ],
        "score_headroom_bits": (SCORE_LIMIT // max(worst, 1)).bit_length() - 1,
    }
