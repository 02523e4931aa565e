"""From labelled records to an ECG table."""

from collections.abc import Sequence

import numpy as np

from sensorvet.channels.ecg.cases import Cases, cases_of
from sensorvet.channels.ecg.lead_rules import chest_rules, follow_up_rules, limb_rules, noise_rules
from sensorvet.channels.ecg.limits import consistency_limits, single_lead_limits
from sensorvet.channels.ecg.quantizer import to_table
from sensorvet.channels.ecg.records import Record
from sensorvet.channels.ecg.rules import EcgModel, Rule
from sensorvet.channels.ecg.schema import LEAD_COUNT
from sensorvet.channels.ecg.swap_rules import swap_rules
from sensorvet.detection.registry import with_known_answers
from sensorvet.table import Table, fingerprint

FEWEST_POINTS = 4


def _too_many(cases: Cases, rules: Sequence[Rule]) -> int:
    """The points that best part the grades. Those next to a choice count too, to steady it."""
    graded, choices = ~np.isnan(cases.unacceptable), np.arange(FEWEST_POINTS - 1, LEAD_COUNT + 2)
    points = EcgModel(rules).judge(cases.windows).points[graded]
    right = ((points >= choices[:, None]) == cases.unacceptable[graded]).sum(axis=1)
    return FEWEST_POINTS + int(np.convolve(right, [1, 2, 1], "valid").argmax())


def fit(cases: Cases) -> EcgModel:
    # A lead takes the label of the first rule that it fails.
    rules = [*single_lead_limits(), *noise_rules(cases), *chest_rules(cases)]
    rules += [*consistency_limits(), *limb_rules(cases)]
    too_many = _too_many(cases, rules)
    rules += list(follow_up_rules(cases, rules))
    return EcgModel([*rules, *swap_rules(cases)], too_many)


def train_ecg(records: Sequence[Record], credit: str | None = None) -> Table:
    """Learn a table that judges any patient's ECG, as builtin:ecg does.

    Args:
        records: from `read_labelled` and `read_sound`; ten or more must have no bad lead.
        credit: the source of the data, which the table carries.
    """
    meta = {"data_sha256": fingerprint(each.signals.samples for each in records), "credit": credit}
    return with_known_answers(to_table(fit(cases_of(records)), meta))
