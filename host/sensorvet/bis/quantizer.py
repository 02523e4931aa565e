"""From a float model to a table, with the proof that it cannot overflow."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sensorvet.arrays import Words
from sensorvet.bis import schema
from sensorvet.bis.model import Classifier, Stage
from sensorvet.bis.schema import (
    FEATURE_BITS,
    FEATURE_LIMIT,
    SCORE_BITS,
    SCORE_LIMIT,
    STAGES_TAG,
    WEIGHT_BITS,
    RowHeader,
    StageHeader,
)
from sensorvet.bis.screen import Limits
from sensorvet.errors import TableError
from sensorvet.table import Table, pack_words
from sensorvet.table.fixed_point import quantize


def worst_score(row: Words) -> int:
    """The largest |score| that any features can give, in exact integers.

    The kernel clamps every feature, so the worst case has each at its limit with its weight's
    sign. A score under 2^30 means a sum under 2^52, and a margin that fits in 32 bits.
    """
    bias, *weights = (abs(int(word)) for word in row)
    total = (bias + int(FEATURE_LIMIT) * sum(weights)) << FEATURE_BITS
    return -(-total >> (WEIGHT_BITS + FEATURE_BITS - SCORE_BITS))


def _pack_stage(stage: Stage, stages: Sequence[Stage], labels: Sequence[str]) -> bytes:
    rows = quantize(stage.weights, WEIGHT_BITS, "the discriminant's weights")
    if max(map(worst_score, rows)) >= SCORE_LIMIT:
        raise TableError("the weights are so large that a score could overflow; use fewer features")
    targets = [
        labels.index(to) if isinstance(to, str) else -stages.index(to) for to in stage.targets
    ]
    header = StageHeader(terms=len(stage.features), outputs=len(rows))
    return header.pack() + pack_words(stage.features, np.column_stack([targets, rows]))


def _pack_limits(limits: Limits) -> bytes:
    section = schema.Limits(
        log2_short_ohm=np.log2(limits.short_ohm),
        log2_open_ohm=np.log2(limits.open_ohm),
        dispersion=limits.dispersion,
        roughness=limits.roughness,
        log2_top_hz=np.log2(limits.top_hz),
        misfit=limits.misfit,
    )
    return pack_words(quantize(section.words(), 0, "the limits"))


def to_table(model: Classifier, meta: Mapping[str, Any]) -> Table:
    sections = {schema.Limits.TAG: _pack_limits(model.limits)}
    if model.root:
        stages = model.root.flatten()
        sections[STAGES_TAG] = b"".join(_pack_stage(each, stages, model.labels) for each in stages)
    return Table.build(
        "bis",
        model.method,
        sections | model.further_sections(),
        labels=[*model.labels, *model.further_labels],
        meta={"input": "Hz and ohm, each times a power of ten given with the sweep", **meta},
    )


def stage_rows(table: Table) -> list[tuple[Words, Words]]:
    """Each stage's feature numbers, and its rows of target, bias and weights."""
    if STAGES_TAG not in table.sections:
        return []
    words, stages = table.words(STAGES_TAG), []
    while len(words):
        header = StageHeader.of(words)
        sizes = StageHeader.size(), header.terms, header.outputs * (RowHeader.size() + header.terms)
        _, features, rows, words = np.split(words, np.cumsum(sizes))
        stages.append((features, rows.reshape(header.outputs, -1)))
    return stages
