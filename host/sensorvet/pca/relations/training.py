"""From known-good rows to a table of relations. `cart.training` extends this to carts."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sensorvet.pca.method import PcaTrainer
from sensorvet.pca.relations.model import RelationModel
from sensorvet.pca.relations.quantizer import to_table, usual_row
from sensorvet.pca.relations.search import search
from sensorvet.recordings.signals import Signals
from sensorvet.table import Table, fingerprint


@dataclass(frozen=True)
class RelationsTrainer(PcaTrainer):
    # Only for the table's meta: the search draws no random numbers.
    seed: int

    def find_relations(self, rows: Signals) -> RelationModel:
        return search(rows.names, rows.units, rows.samples)

    def fit(self, runs: Sequence[Signals]) -> tuple[RelationModel, Table]:
        joined = runs[0].holding(np.vstack([each.samples for each in runs]))
        model = self.find_relations(joined)
        kept = joined.samples[:, [joined.names.index(name) for name in model.names]]
        meta = {
            "seed": self.seed,
            "data_sha256": fingerprint(each.samples for each in runs),
            "usual_row": usual_row(model, kept),
        }
        return model, to_table(model, meta)
