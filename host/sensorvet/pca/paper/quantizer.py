"""From the paper's model to the sections that docs/pca-table.md gives."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from sensorvet.errors import TableError
from sensorvet.pca.paper.model import PaperModel
from sensorvet.pca.paper.networks import Networks
from sensorvet.pca.paper.schema import LARGEST_WEIGHT, NETWORKS_TAG, HiddenLayer
from sensorvet.pca.schema import FINE_LOG_BITS, Label
from sensorvet.pca.standardized.schema import (
    COMPONENTS_TAG,
    LARGEST_STATISTIC,
    LINEAR_BITS,
    STANDARD_BITS,
    Statistics,
)
from sensorvet.table import Table, pack_matrices, pack_words
from sensorvet.table.fixed_point import quantize
from sensorvet.table.records import names_of, pack_records

LABELS = names_of(each for each in Label if each != Label.NO_GAS_EXCHANGE)


def _positive(size: float, bits: int = 0) -> float:
    """Within what a word with so many fraction bits may hold."""
    return float(np.clip(size, 1 / 2**bits, LARGEST_STATISTIC / 2**bits))


def _statistics(model: PaperModel) -> Iterator[Statistics]:
    for is_logarithmic, mean, deviation, limit, spread in zip(
        *model.scaling, model.limits, model.spreads, strict=True
    ):
        unit = 2 ** (FINE_LOG_BITS if is_logarithmic else LINEAR_BITS)
        yield Statistics(
            is_logarithmic=int(is_logarithmic),
            mean=round(mean * unit),
            deviation=round(_positive(deviation * unit)),
            limit=_positive(limit, STANDARD_BITS),
            spread=_positive(spread, STANDARD_BITS),
        )


def standardized_sections(model: PaperModel) -> dict[str, bytes]:
    return {
        Statistics.TAG: pack_records(_statistics(model)),
        COMPONENTS_TAG: pack_matrices(model.components[None]),
    }


def _network_sections(networks: Networks) -> dict[str, bytes]:
    count, hidden, _ = networks.hidden.shape
    # The kernel's sigmoid is in base 2.
    weights = np.hstack([networks.hidden.reshape(count, -1), networks.output]) * np.log2(np.e)
    values = np.column_stack([networks.lowest, networks.span, weights])
    words = quantize(values, STANDARD_BITS, "the networks")
    if np.abs(words).max() > LARGEST_WEIGHT:
        raise TableError("a network's weights are so large that its sums could overflow")
    return {HiddenLayer.TAG: HiddenLayer(neurons=hidden).pack(), NETWORKS_TAG: pack_words(words)}


def to_table(model: PaperModel, meta: Mapping[str, Any]) -> Table:
    sections = standardized_sections(model) | _network_sections(model.predictor)
    return Table.build(
        "pca", "paper", sections, labels=LABELS, sensors=model.names, meta={"groups": [], **meta}
    )
