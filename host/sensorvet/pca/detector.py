"""The host's side of the pca kernel, for tables of all three methods."""

from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from sensorvet.arrays import Flags, Floats, Records
from sensorvet.detection.detector import explain
from sensorvet.detection.sensor_scores import SCORE_LIMIT, label_of
from sensorvet.detection.streams import StreamDetector
from sensorvet.detection.verdict import OUTCOMES, Verdict
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_signals
from sensorvet.pca.cart.reading import as_quantities
from sensorvet.pca.model import PERSISTENCE
from sensorvet.pca.quantizer import LINEAR_BITS, LOG_BITS
from sensorvet.pca.relations.quantizer import COLUMN_WORDS, CONVERTS, FORMULA_WORDS
from sensorvet.pca.repaired_file import repaired_file
from sensorvet.recordings.signals import Signals, as_signals
from sensorvet.table import Table

LEARNING = 2
REASONS = {
    1: "the row agrees with itself, but lies far outside the training data",
    LEARNING: "the constants of this recording are still being learned",
    3: "every relation lacks one of its values",
}
FAR_OUTSIDE = "the row lies far outside the range that the table can judge"
SCORE, VALUE, ROWS = range(3)
TRANSIENT, PERSISTENT, NO_GAS_EXCHANGE = 1, 2, 3
# By label and reason.
ADVICE = {
    (TRANSIENT, 0): "Leave these rows out, or repair them with --corrected.",
    (PERSISTENT, 0): "Check and calibrate the sensor behind the variables that are named.",
    (NO_GAS_EXCHANGE, 0): "Leave these breaths out. If they recur, check the mask and gas line.",
    (-1, 1): "Check the columns' units, or train on rows that cover this range.",
    (-1, 3): "Check why these rows have so many empty or zero values.",
}
TYPICAL_ROWS = 40
_SCALARS = ("verdict", "reason", "label", "worst", "group", "t2", "t2_repaired")
_OF_RELATIONS = [("score", "<i4"), ("relation", "<i4"), ("repaired", "<u4", (2,))]


class PcaDetector(StreamDetector):
    unit = "row"
    stages = MappingProxyType({"t2": ("t2",), "repair": ("variables", "group", "t2_repaired")})
    shown = ("failed_sensor", "isolated", "relation")

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.has_relations = "COLS" in table.sections
        self.takes_any_cart = bool(table.meta.get("any_cart"))
        if self.has_relations:
            self.words = table.words("COLS").reshape(-1, COLUMN_WORDS)
        else:
            self.words = table.words("VARS").reshape(-1, 5)
        self.width = len(self.words)
        # The relations are the last of the formulas.
        texts = table.meta.get("relations", [])
        formulas = len(table.words("FORM")) // FORMULA_WORDS if self.has_relations else 0
        self._relations = dict(enumerate(texts, formulas - len(texts)))
        self.record_type = np.dtype(
            [
                *((name, "<i4") for name in _SCALARS),
                *(_OF_RELATIONS if self.has_relations else ()),
                ("variables", "<i4", (self.width, 3)),
            ]
        )

    def read(self, path: Path, options: ReadOptions) -> Signals:
        if self.takes_any_cart:
            return self.accept(read_signals(path, options))
        return super().read(path, options)

    def accept(self, recording: Signals | Floats) -> Signals:
        if self.takes_any_cart:
            return as_quantities(as_signals(recording))
        return super().accept(recording)

    def replaced(self, records: Records | np.void) -> Flags:
        """For each row and variable, whether its value is an estimate."""
        if not self.has_relations:
            return np.asarray(records["variables"][..., SCORE] > SCORE_LIMIT)
        places = np.arange(self.width, dtype=np.uint32)
        return np.asarray(records["repaired"][..., places // 32] >> places % 32 & 1, bool)

    def _details(self, record: np.void, bad: list[int]) -> dict[str, Any]:
        names, variables = self.table.sensors, record["variables"]
        score = record["score"] if self.has_relations else variables[:, SCORE].max()
        replaced = self.replaced(record) if bad else ()
        details: dict[str, Any] = {
            **{name: round(int(record[name]) / 256, 3) for name in _SCALARS[-2:]},
            "score": round(int(score) / SCORE_LIMIT, 3),
            "repaired": {
                names[n]: float(f"{variables[n, VALUE] / self.scales[n]:.7g}")
                for n in bad
                if replaced[n]
            },
            "isolated": [names[n] for n in bad if variables[n, ROWS] == PERSISTENCE],
        }
        if 0 <= record["group"] < len(groups := self.table.meta.get("groups", ())):
            details["failed_sensor"] = groups[record["group"]]
        # The highest score of all is that of a missing value, which breaks no relation.
        if self.has_relations and bad and score < 2**20:
            details["relation"] = self._relations.get(int(record["relation"]), "")
        if advice := ADVICE.get((int(record["label"]), int(record["reason"]))):
            details["advice"] = advice
        return details

    def verdict(self, index: int, record: np.void, recording: Signals) -> Verdict:
        names, scores = self.table.sensors, record["variables"][:, SCORE]
        bad = sorted(np.flatnonzero(scores > SCORE_LIMIT).tolist(), key=lambda n: -scores[n])
        if self.takes_any_cart:
            bad = [n for n in bad if names[n] not in recording.skipped] or bad
        reasons = REASONS | {1: FAR_OUTSIDE} if self.has_relations else REASONS
        return Verdict(
            index,
            OUTCOMES[int(record["verdict"])],
            label_of(self.table, record),
            tuple(names[n] for n in bad),
            explain(int(record["reason"]), reasons),
            self._details(record, bad),
            reference=bool(record["reason"] == LEARNING),
        )

    def _repairs(self, recording: Signals) -> tuple[Floats, Flags]:
        records = self.records(recording)
        replaced = self.replaced(records)
        if self.takes_any_cart:
            replaced &= ~np.isin(recording.names, recording.skipped)
        estimates = records["variables"][..., VALUE] / self.scales
        return np.where(replaced, estimates, recording.samples), replaced

    def correct(self, recording: Signals) -> Floats:
        return self._repairs(recording)[0]

    def corrected_file(self, recording: Signals, source: Path, target: Path) -> bytes:
        return repaired_file(recording, *self._repairs(recording), target)

    def _usual_row(self) -> Floats:
        middle = self.words[:, 2:4].mean(axis=1)
        return np.array(self.table.meta.get("usual_row", middle), float)

    def victims(self, rng: np.random.Generator) -> Flags:
        if not self.takes_any_cart:
            return np.asarray(super().victims(rng))
        return np.asarray(
            np.arange(self.width) == rng.choice(np.isfinite(self._usual_row()).nonzero()[0])
        )

    def typical(self, rng: np.random.Generator) -> Floats:
        if self.has_relations:
            spans = np.minimum(self.words[:, 3] - self.words[:, 2], np.abs(self._usual_row()))
            noise = rng.normal(0, 3e-4, (TYPICAL_ROWS, self.width))
            return np.asarray(self._usual_row() + spans * noise)
        logarithmic, mean, deviation = self.words.T[:3]
        standard = rng.normal(size=(TYPICAL_ROWS, self.width))
        if "RESD" in self.table.sections:
            spreads = self.words[:, 4:] / 2**14
            precision = self.table.matrices("RESD")[0] / spreads**2
            strengths, shapes = np.linalg.eigh((precision + precision.T) / 2)
            standard = standard / np.sqrt(strengths.clip(0.1)) @ shapes.T
        else:
            standard = standard.cumsum(axis=0) / 5
        values = mean + deviation * standard
        counts: Floats = np.where(
            logarithmic, 2 ** (values / 2**LOG_BITS).clip(0, 23), values / 2**LINEAR_BITS
        )
        return counts

    def describe(self) -> dict[str, Any]:
        logarithmic = self.words[:, 0] & CONVERTS if self.has_relations else self.words[:, 0]
        return {
            "components": 0 if self.has_relations else self.table.matrices("COMP").shape[1],
            "logarithmic": [self.table.sensors[n] for n in np.flatnonzero(logarithmic)],
        }
