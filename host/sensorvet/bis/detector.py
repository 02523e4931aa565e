"""The host's side of the bis kernel."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from itertools import chain
from pathlib import Path
from time import monotonic
from types import MappingProxyType
from typing import Any

import numpy as np

from sensorvet.arrays import Records, Words
from sensorvet.bis import stress as stress_inputs
from sensorvet.bis import words
from sensorvet.bis.cole import Cole
from sensorvet.bis.correction import (
    CAPACITIVE,
    CapacitorFit,
    fit_capacitors,
    without_capacitance,
    without_delay,
)
from sensorvet.bis.features import Tail
from sensorvet.bis.quantizer import (
    SCORE_LIMIT,
    TOP_HZ_WORD,
    stage_rows,
    tolerances_of,
    worst_score,
)
from sensorvet.bis.reading import read_sweeps
from sensorvet.bis.sweep import Sweep
from sensorvet.bis.tolerances import Tolerances
from sensorvet.bis.verdicts import rounded, verdict_of
from sensorvet.bis.writing import sweeps_file
from sensorvet.detection.detector import Detector
from sensorvet.detection.verdict import Verdict
from sensorvet.formats.options import ReadOptions
from sensorvet.table import Table

# Capacitors are fitted to a batch of sweeps at once. A slow board's verdicts still come promptly.
BATCH_SWEEPS = 512
BATCH_SECONDS = 0.1


def _batches(verdicts: Iterable[Verdict]) -> Iterator[list[Verdict]]:
    batch, started = [], monotonic()
    try:
        for verdict in verdicts:
            batch.append(verdict)
            if len(batch) == BATCH_SWEEPS or monotonic() - started > BATCH_SECONDS:
                yield batch
                batch, started = [], monotonic()
    except Exception:
        # The verdicts that came before a board failed are not lost.
        yield batch
        raise
    yield batch


class BisDetector(Detector[Sequence[Sweep]]):
    unit = "sweep"
    shown = ("quality", "margin", *Cole._fields, "delay_ns", "capacitance_pf", "note")
    stages = MappingProxyType(
        {
            "screen": ("reason",),
            "fit": ("r0", "rinf", "alpha", "log2_fc_hz", "fc"),
            "features": ("features",),
            "scores": ("scores",),
        }
    )
    record_type = words.RESULT

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.record_type = words.record_type_of(table)

    @property
    def _top_hz(self) -> float:
        return float(2 ** (int(self.table.words("LIMS")[TOP_HZ_WORD]) / 2**words.LOG_BITS))

    def read(self, path: Path, options: ReadOptions) -> list[Sweep]:
        return read_sweeps(path, options)

    def blocks(self, recording: Sequence[Sweep], window: int | None = None) -> list[Words]:
        self.check_window(window)
        return words.encode_all(recording)

    def verdicts(self, recording: Sequence[Sweep], records: Iterable[Records]) -> Iterator[Verdict]:
        results = chain.from_iterable(map(words.named_words, records))
        labels = self.table.labels
        for index, (sweep, result) in enumerate(zip(recording, results, strict=True)):
            if "impedance_exponent" not in result:
                result["impedance_exponent"] = words.impedance_exponent(sweep)
            yield verdict_of(index, result, labels, sweep)

    def verdict_of(
        self, index: int, record: np.void, frequency_exponent: int, impedance_exponent: int
    ) -> Verdict:
        """Of a sweep that a board measured, with the exponents of its block."""
        (result,) = words.named_words(np.array([record]))
        units = {"frequency_exponent": frequency_exponent, "impedance_exponent": impedance_exponent}
        return verdict_of(index, result | units, self.table.labels)

    def _capacitors(
        self,
        recording: Sequence[Sweep],
        verdicts: Iterable[Verdict],
        labels: Sequence[str] = CAPACITIVE,
    ) -> dict[int, CapacitorFit]:
        """By index, for the sweeps with these labels. A reading of zero has no relative error."""
        named = (verdict.index for verdict in verdicts if verdict.label in labels)
        indices = [index for index in named if recording[index].impedance.all()]
        top_hz = None if self.table.method == "paper" else self._top_hz
        fits = fit_capacitors([recording[index] for index in indices], top_hz)
        return dict(zip(indices, fits, strict=True))

    def diagnosed(
        self, recording: Sequence[Sweep], verdicts: Iterable[Verdict]
    ) -> Iterator[Verdict]:
        for batch in _batches(verdicts):
            pending = [verdict for verdict in batch if "corrected" not in verdict.details]
            fits = self._capacitors(recording, pending)
            for verdict in batch:
                if fit := fits.get(verdict.index):
                    picofarad = float(f"{fit.capacitance * 1e12:.4g}")
                    found = {"capacitance_pf": picofarad, "corrected": rounded(fit.cole)}
                    yield replace(verdict, details=verdict.details | found)
                else:
                    yield verdict

    def correct(self, recording: Sequence[Sweep]) -> list[Sweep]:
        verdicts = list(self.verdicts(recording, [self.records(recording)]))
        # A hook that defeats the kernel's fit is called a second arc.
        capacitors = self._capacitors(recording, verdicts, (*CAPACITIVE, "second_arc"))
        return [
            _corrected(sweep, verdict, capacitors.get(verdict.index))
            for sweep, verdict in zip(recording, verdicts, strict=True)
        ]

    def corrected_file(self, recording: Sequence[Sweep], source: Path, target: Path) -> bytes:
        return sweeps_file(self.correct(recording), source, target)

    def stress(self, rng: np.random.Generator) -> dict[str, list[Words]]:
        runs = {
            "synthetic inputs": stress_inputs.synthetic(rng),
            "extreme inputs": stress_inputs.extreme(),
            "random inputs": stress_inputs.random(rng),
        }
        if self.kernel_method == "fit":
            runs["synthetic inputs"] += stress_inputs.disturbed(rng)
        return runs

    def short_trial(self, rng: np.random.Generator) -> list[Words]:
        blocks = stress_inputs.short(rng, self._top_hz)
        if self.kernel_method == "fit":
            blocks[-1] = stress_inputs.short_with_a_step(self._top_hz)
        return blocks

    def describe(self) -> dict[str, Any]:
        table = self.table
        described: dict[str, Any] = {"top_hz": float(f"{self._top_hz:.6g}")}
        if tolerances := tolerances_of(table):
            described |= {name: float(f"{each:.4g}") for name, each in asdict(tolerances).items()}
        tail = {} if table.method == "paper" else {int(each): each.name.lower() for each in Tail}
        stages = stage_rows(table)
        worst = max((worst_score(row[1:]) for _, rows in stages for row in rows), default=1)
        return described | {
            "stages": [
                f"{' '.join(tail.get(int(n), f'f{n + 1}') for n in features)} -> "
                + " | ".join(table.labels[to] if to >= 0 else f"stage {-to}" for to in rows[:, 0])
                for features, rows in stages
            ],
            "score_headroom_bits": (SCORE_LIMIT // max(worst, 1)).bit_length() - 1,
        }


def _corrected(sweep: Sweep, verdict: Verdict, capacitor: CapacitorFit | None) -> Sweep:
    """Without its delay, or without a capacitor where that explains the sweep far better."""
    details = verdict.details
    if capacitor and (
        "quality" not in details
        or capacitor.residual < min(details["fit"]["residual"] / 2, Tolerances.misfit)
    ):
        return without_capacitance(sweep, capacitor.capacitance)
    if details.get("quality") == "correctable":
        return without_delay(sweep, details["fit"]["delay_ns"] * 1e-9)
    return sweep
