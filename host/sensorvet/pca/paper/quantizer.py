"""From the paper's or the leave-out model to the sections that docs/pca-table.md gives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sensorvet.errors import TableError
from sensorvet.pca.model import Model, Residuals
from sensorvet.pca.paper.networks import Networks
from sensorvet.table import Table, pack_matrices, pack_words
from sensorvet.table.fixed_point import quantize

LABELS = ("clean", "transient", "persistent")
BITS = 14
WIDE_LIMIT = 2**23
LOG_BITS, LINEAR_BITS = 24, 6


def _residual_sections(residuals: Residuals) -> dict[str, bytes]:
    limits = quantize(residuals.group_limits, BITS, "the limits").clip(1, WIDE_LIMIT)
    sections = {
        "RESD": pack_matrices(residuals.singles[None]),
        "LEAD": pack_words(np.column_stack([[group.lead for group in residuals.groups], limits])),
    }
    return sections | (
        {"GRPS": pack_matrices(residuals.group_matrices)} if residuals.groups else {}
    )


def _network_sections(networks: Networks) -> dict[str, bytes]:
    count, hidden, _ = networks.hidden.shape
    weights = np.hstack([networks.hidden.reshape(count, -1), networks.output]) * np.log2(np.e)
    words = quantize(
        np.column_stack([networks.lowest, networks.span, weights]), BITS, "the networks"
    )
    if np.abs(words).max() > WIDE_LIMIT:
        raise TableError("a network's weights are so large that its sums could overflow")
    return {"HIDN": pack_words([hidden]), "NETS": pack_words(words)}


def to_table(model: Model, meta: Mapping[str, Any]) -> Table:
    scaling, predictor = model.scaling, model.predictor
    unit = 2.0 ** np.where(scaling.logarithmic, LOG_BITS, LINEAR_BITS)
    sizes = np.column_stack(
        [scaling.deviation * unit, model.limits * 2**BITS, model.spreads * 2**BITS]
    )
    words = np.column_stack([scaling.logarithmic, scaling.mean * unit, sizes.clip(1, 2**30)])
    default = isinstance(predictor, Residuals)
    return Table.build(
        "pca",
        "default" if default else "paper",
        {
            "VARS": pack_words(np.rint(words)),
            "COMP": pack_matrices(model.components[None]),
            **(
                _residual_sections(predictor)
                if isinstance(predictor, Residuals)
                else _network_sections(predictor)
            ),
        },
        labels=LABELS,
        sensors=model.names,
        meta={
            "groups": [each.sensor for each in predictor.groups]
            if isinstance(predictor, Residuals)
            else [],
            **meta,
        },
    )
