"""From known-good rows of any related variables to the relations that hold among them."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from math import ceil

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.columns import FEWEST_ROWS, require_varying, too_few_rows
from sensorvet.pca.relations.formulas import Relation, Variable
from sensorvet.pca.relations.identity_search import IdentitySearch
from sensorvet.pca.relations.model import RelationModel
from sensorvet.pca.relations.regressions import distinct, regress
from sensorvet.pca.relations.variables import near_reach, variable_of, with_reach

MOST_ROWS = 2000
# Up to this share, zeros among positive readings are dropouts, which would rule out any product.
STRAY_ZEROS = 0.02
# A regression is kept if its limit is within this many spans of its target. One whose errors drift
# has to be tighter, and more so beside identities, where distant rows are judged too.
LOOSEST, LOOSEST_DRIFTING, BESIDE_IDENTITIES = 0.7, 0.4, 0.1
# The handicap of a variable that follows from earlier ones, and so is the less likely suspect.
DERIVED = 0.3

log = logging.getLogger(__name__)


def whole_rows(rows: Floats) -> Floats:
    """Those with every value, thinned out if they are very many."""
    whole = rows[np.isfinite(rows).all(axis=1)]
    if len(whole) < FEWEST_ROWS:
        raise too_few_rows(len(whole))
    return whole[:: ceil(len(whole) / MOST_ROWS)]


def _regressions(
    variables: Sequence[Variable], rows: Floats, among: list[int], loosest_drifting: float
) -> list[Relation]:
    fits = [regress(variables, rows, own, [n for n in among if n != own]) for own in among]
    kept = [
        fit.relation
        for fit in fits
        if fit and fit.looseness < (loosest_drifting if fit.drifts else LOOSEST)
    ]
    return distinct(kept, [each.name for each in variables], rows)


def search(names: Sequence[str], units: Sequence[str], samples: Floats) -> RelationModel:
    """Each variable that follows from earlier ones gets an identity, and the rest regressions."""
    samples = np.where(np.isfinite(samples), samples, np.nan)
    rows = whole_rows(samples)
    stray = (rows == 0) & ((rows <= 0).mean(axis=0) < STRAY_ZEROS)
    rows = whole_rows(np.where(stray, np.nan, rows))
    if left_out := int((~np.isfinite(samples).all(axis=1)).sum() + stray.any(axis=1).sum()):
        log.info("rows left out for an empty or zero value: %d", left_out)
    require_varying(names, rows)
    variables = [variable_of(*each) for each in zip(names, units, samples.T, strict=True)]
    finder = IdentitySearch(variables, rows, is_cart=False)
    found: list[Relation | None] = []
    for target in range(len(names)):
        # An identity must not take in another's learned constant, which would then be fixed.
        unbound = [column for column, each in enumerate(found) if not (each and each.freedom)]
        found.append(finder.find(target, unbound))
    identities = list(filter(None, found))
    free = [column for column, identity in enumerate(found) if not identity]
    if not identities:
        variables = [
            with_reach(each, values, near_reach(values))
            for each, values in zip(variables, samples.T, strict=True)
        ]
    regressions = _regressions(
        variables, rows, free, BESIDE_IDENTITIES if identities else LOOSEST_DRIFTING
    )
    ranked = [
        replace(each, handicap=DERIVED if identity else 0)
        for each, identity in zip(variables, found, strict=True)
    ]
    return RelationModel(tuple(ranked), (*identities, *regressions))
