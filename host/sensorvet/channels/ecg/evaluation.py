"""The accuracy of the ECG rules, each record judged by a table that was trained without it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import Any, NamedTuple, NotRequired, TypedDict, cast

import numpy as np

from sensorvet.arrays import Flags, Floats, Words
from sensorvet.channels.detector import ChannelsDetector
from sensorvet.channels.ecg.cases import cases_of
from sensorvet.channels.ecg.faults import RecordedMotion
from sensorvet.channels.ecg.features import WINDOW, Summaries, first_window
from sensorvet.channels.ecg.quantizer import to_table
from sensorvet.channels.ecg.records import Record
from sensorvet.channels.ecg.rules import ALL_LEADS, EcgModel
from sensorvet.channels.ecg.training import fit
from sensorvet.channels.leads import CHEST, ELECTRODES, LEADS, LIMB_LEADS, SWAPS, swap_matrix
from sensorvet.channels.schema import ABSENT, Grade
from sensorvet.detection.sensor_scores import scores_of
from sensorvet.detection.streams import FLUSH
from sensorvet.evaluation.sensors import hits
from sensorvet.evaluation.splits import folds
from sensorvet.evaluation.tables import grid, shares
from sensorvet.evaluation.tally import Tally
from sensorvet.progress import track
from sensorvet.reports.parts import Part
from sensorvet.table.fixed_point import to_readings
from sensorvet.twin import Kernel

FOLDS = 5
SUBSETS = {
    "8 leads": ("I", "II", *CHEST),
    "limb leads": LIMB_LEADS,
    "chest leads": CHEST,
    "lead II": ("II",),
}
# The figures that count leads. The others count records.
BY_LEAD = ("sensitivity", "sensitivity_not_flat", "specificity")
# The title of each figure's row, or the start of those of its conditions.
ROWS = {
    "grade": "graded as labelled",
    "grade_acceptable": "  of the acceptable",
    "grade_unacceptable": "  of the unacceptable",
    "sensitivity": "sensitivity",
    "sensitivity_not_flat": "  leads that are not flat",
    "specificity": "specificity",
    "alarms": "alarms on sound records",
    "subset_alarms": "  with ",
    "swaps": "exchange named: ",
    "motion": "motion named first: ",
}


class Share(TypedDict):
    """How often it was so, in fixed point and in the float model. One count says of how many."""

    leads: NotRequired[int]
    records: NotRequired[int]
    fixed: float
    float: float


class EcgFigures(TypedDict, total=False):
    """A key is there if the records allow its figure."""

    records: int
    folds: int
    # By lead, against people's marks. Not flat: not constant throughout the record.
    sensitivity: Share
    sensitivity_not_flat: Share
    specificity: Share
    # By record, against people's grades: all of them, and each grade.
    grade: Share
    grade_acceptable: Share
    grade_unacceptable: Share
    # On the records taken as sound: untouched, with fewer leads, and with faults added.
    alarms: Share
    subset_alarms: dict[str, Share]
    swaps: dict[str, Share]
    motion: dict[str, Share]


def _samples(record: Record) -> Floats:
    return record.signals.samples[:WINDOW]


class _Said(NamedTuple):
    """Of one window. The first axis has the kernel's answer, then the float model's."""

    scores: Floats
    swapped: Floats
    unacceptable: Flags

    @property
    def alarms(self) -> Flags:
        return np.asarray((self.scores > 1).any(axis=1) | (self.swapped != 0))


class _Judges:
    """One fold's rules, in the kernel and in the float model."""

    def __init__(self, model: EcgModel) -> None:
        self._model, self._table = model, to_table(model, {})
        self._type, self._bytes = ChannelsDetector(self._table).record_type, self._table.data

    def _run(self, samples: Floats, present: Flags) -> Words:
        kernel, readings = Kernel(self._bytes), np.where(present, to_readings(samples), ABSENT)
        return np.concatenate([kernel.run(np.append(0, readings)), kernel.run(FLUSH)])

    def __call__(
        self, ecgs: Sequence[Floats], summaries: Summaries | None = None, present: Flags = ALL_LEADS
    ) -> list[_Said]:
        """Each ECG is one window. `summaries` spares the float model from making them."""
        if not ecgs:
            return []
        fixed = np.concatenate([self._run(each, present) for each in ecgs]).view(self._type)
        exact = self._model.judge(summaries or Summaries.of([*map(first_window, ecgs)]), present)
        pairs = (
            (scores_of(self._table, fixed), exact.scores),
            (fixed["swapped"], exact.swapped),
            (fixed["grade"] == Grade.UNACCEPTABLE, exact.unacceptable),
        )
        return [*map(_Said, *(np.stack(pair, axis=1) for pair in pairs))]


class _Result(NamedTuple):
    """Of one record, for one figure: the kernel's outcomes, then the float model's."""

    figure: str
    outcomes: Flags
    condition: str = ""


def _against_labels(
    judge: _Judges, records: Sequence[Record], summaries: Summaries
) -> Iterator[_Result]:
    for record, said in zip(records, judge([*map(_samples, records)], summaries), strict=True):
        if record.marked:
            right, moves = (said.scores > 1) == record.bad, np.ptp(_samples(record), axis=0) > 0
            yield _Result("sensitivity", right[:, record.bad])
            yield _Result("sensitivity_not_flat", right[:, record.bad & moves])
            yield _Result("specificity", right[:, ~record.bad])
        if record.acceptable is not None:
            right = said.unacceptable != record.acceptable
            yield _Result("grade", right)
            yield _Result("grade_acceptable" if record.acceptable else "grade_unacceptable", right)


def _untouched(judge: _Judges, ecgs: Sequence[Floats], summaries: Summaries) -> Iterator[_Result]:
    for said in judge(ecgs, summaries):
        yield _Result("alarms", said.alarms)
    for name, leads in SUBSETS.items():
        for said in judge(ecgs, summaries, np.isin(LEADS, leads)):
            yield _Result("subset_alarms", said.alarms, name)


def _exchanged(judge: _Judges, ecgs: Sequence[Floats]) -> Iterator[_Result]:
    for pair in SWAPS:
        bits = sum(1 << ELECTRODES.index(electrode) for electrode in pair)
        for said in judge([samples @ swap_matrix(pair) for samples in ecgs]):
            if pair[0] in CHEST:
                yield _Result("swaps", said.swapped == bits, "chest neighbours")
            yield _Result("swaps", said.swapped == bits, "-".join(pair))


def _moved(judge: _Judges, ecgs: Sequence[Floats], motion: RecordedMotion) -> Iterator[_Result]:
    for trials in motion.in_each(ecgs):
        for trial, said in zip(trials, judge([each.samples for each in trials]), strict=True):
            yield _Result("motion", hits(said.scores, trial.bad), trial.condition)


def _cross_validated(records: Sequence[Record], motion: RecordedMotion | None) -> Iterator[_Result]:
    cases, clinical = cases_of(records), np.array([each.taken_as_sound for each in records])
    for held in track(folds(len(records), FOLDS), "folds"):
        judge = _Judges(fit(cases.of_records(~held)))
        labelled, sound = held & ~clinical, held & clinical
        own, ecgs = [*compress(records, labelled)], [*map(_samples, compress(records, sound))]
        yield from _against_labels(judge, own, cases.windows.rows(labelled))
        yield from _untouched(judge, ecgs, cases.windows.rows(sound))
        yield from _exchanged(judge, ecgs)
        if motion:
            yield from _moved(judge, ecgs, motion)


def _unit_of(figure: str) -> str:
    return "leads" if figure in BY_LEAD else "records"


def evaluate_ecg(
    records: Sequence[Record], motion: Floats | None = None, seed: int = 0
) -> EcgFigures:
    """Cross-validate `train_ecg` on the first 10 s of each record, in five folds by record.

    Args:
        records: from `read_labelled`, and from `read_sound`. Electrodes are exchanged in copies of
            the latter.
        motion: from `read_motion`, to add to those too. No rule is trained on it.
        seed: chooses the stretches of motion.
    """
    recorded = None if motion is None else RecordedMotion(motion, np.random.default_rng(seed))
    tallies: dict[str, Tally] = {}
    for figure, outcomes, condition in _cross_validated(records, recorded):
        if outcomes.size:
            fixed, exact = outcomes.reshape(2, -1)
            tally = tallies.setdefault(figure, Tally(_unit_of(figure)))
            tally.add({"fixed": fixed, "float": exact}, condition)
    figures: dict[str, Any] = {"records": len(records), "folds": FOLDS}
    for figure, tally in tallies.items():
        by_condition = tally.summaries()
        figures[figure] = by_condition.get("", by_condition)
    return cast(EcgFigures, figures)


def parts(figures: Mapping[str, Any]) -> Iterator[Part]:
    rows = []
    for figure, title in ROWS.items():
        found, unit = figures.get(figure, {}), _unit_of(figure)
        for condition, share in ({"": found} if unit in found else found).items():
            rows.append((title + condition, {"of": f"{share[unit]} {unit}", **share}))
    yield grid(
        f"{figures['records']} records, each judged by a table trained without it",
        rows,
        [("of", "{of}"), *shares(fixed="fixed point", float="float")],
    )
