"""From the paper's matrices to its sections."""

from collections.abc import Sequence

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.anova import critical_values
from sensorvet.eit.paper import schema
from sensorvet.eit.paper.pairs import Pair
from sensorvet.eit.ring import Ring
from sensorvet.eit.schema import RECIPROCALS_TAG
from sensorvet.table import pack_halfwords, pack_matrices
from sensorvet.table.records import pack_records


def _record_of(pair: Pair) -> schema.Pair:
    return schema.Pair(
        first=pair.first,
        second=pair.second,
        first_end=pair.first_end,
        second_start=pair.second_start,
        set_size=len(pair.measurements),
    )


def sections_of(
    ring: Ring, width: int, precision: Floats, pairs: Sequence[Pair], rotates: bool
) -> dict[str, bytes]:
    """If the table `rotates`, each pair stands for all at its distance."""
    longest = max(len(pair.measurements) for pair in pairs)
    sets = [np.pad(pair.measurements, (0, longest - len(pair.measurements))) for pair in pairs]
    inverses = [np.pad(pair.inverse, (0, longest - len(pair.inverse))) for pair in pairs]
    is_full = width == len(ring.pairs)
    sections = {
        schema.Limits.TAG: schema.Limits(critical_values=critical_values(ring.electrodes)).pack(),
        RECIPROCALS_TAG: pack_halfwords(ring.reciprocals if is_full else range(width)),
        schema.Pair.TAG: pack_records(map(_record_of, pairs)),
        schema.SETS_TAG: pack_halfwords(sets),
        schema.PRECISION_TAG: pack_matrices(precision[None]),
        schema.INVERSES_TAG: pack_matrices(np.array(inverses)),
    }
    if rotates:
        sections[schema.ROTATION_TAG] = pack_halfwords(ring.place_in_half[ring.turned[ring.half]])
    return sections
