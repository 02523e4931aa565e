"""Training on a metabolic cart's breaths, where the columns' names tell what to look for."""

import logging
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from math import log2, log10

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.cart.columns import KNOWN, Column, has_gas_exchange, is_cart, recognize
from sensorvet.pca.cart.identities import end_tidal_checks, identities
from sensorvet.pca.columns import FEWEST_ROWS, too_few_rows
from sensorvet.pca.relations.formulas import Formula, Operand, Relation, Variable
from sensorvet.pca.relations.identity_search import IdentitySearch
from sensorvet.pca.relations.model import RelationModel, RelationStream
from sensorvet.pca.relations.regressions import limit_for, regress, widened
from sensorvet.pca.relations.schema import Trait, Use
from sensorvet.pca.relations.search import MOST_ROWS
from sensorvet.pca.relations.training import RelationsTrainer
from sensorvet.pca.relations.variables import variable_of, with_reach
from sensorvet.pca.schema import MAX_VARIABLES
from sensorvet.recordings.names import listed
from sensorvet.recordings.signals import Signals

# An identity is dropped if it breaks in more than this share of the breaths that it can judge.
MOST_BROKEN = 0.05
FEWEST_JUDGED = 10
# A column of unknown meaning is searched for an identity if it has values in more than this share.
LEAST_FILLED = 0.95
# As a suspect, a column of unknown meaning comes just after the cart's main ones.
UNKNOWN_HANDICAP = 0.03
# The limit of a check on the gas sensors, in base-2 logs. A looser one is of no use.
TIGHTEST, LOOSEST = log2(1.16), log2(1.25)
# The shares of the fuels are clipped at an RQ of 0.7 and of 1, which training may never reach.
_FUEL = re.compile(r"(fat|cho|pro|fett|kh|prot|lipide|glucide|nprq|rqnp).{0,6}", re.I)

log = logging.getLogger(__name__)


def _in_columns(formula: Formula, names: Sequence[str], columns: Mapping[str, Column]) -> Formula:
    """A formula of quantities, rewritten for a file's own names and units."""
    terms: list[tuple[Operand, float]] = []
    offset = formula.offset
    for operand, weight in formula.terms:
        if isinstance(operand, Formula):
            terms.append((_in_columns(operand, names, columns), weight))
            continue
        place, factor = columns[operand]
        if formula.is_product:
            terms.append((names[place], weight))
            offset += weight * log2(factor)
        else:
            terms.append((names[place], weight * factor))
    return replace(formula, terms=tuple(terms), offset=offset)


def _variable(name: str, unit: str, values: Floats, meaning: tuple[str, float] | None) -> Variable:
    variable = variable_of(name, unit, values)
    if meaning is None:
        return replace(
            variable, traits=variable.traits | Trait.ZERO_IS_BLANK, handicap=UNKNOWN_HANDICAP
        )
    known, factor = KNOWN[meaning[0]].variable, meaning[1]
    presence = variable.traits & (Trait.REQUIRED | Trait.OPTIONAL)
    traits = known.traits & ~Trait.OPTIONAL | presence
    variable = replace(variable, traits=traits, handicap=known.handicap)
    return with_reach(variable, values, max(known.high / factor, variable.high))


def _tried(
    variables: Sequence[Variable], known: list[Relation], rows: Floats
) -> Iterator[Relation]:
    """Those that hold in these breaths, with the constants that rough ones need."""
    stream = RelationStream(RelationModel(tuple(variables), tuple(known)))
    history = []
    for row in rows[:MOST_ROWS]:
        stream.compare(row)
        history.append(
            [(c.total, c.score, c.scatter) if c.judged else (np.nan,) * 3 for c in stream.constants]
        )
    for relation, course in zip(known, np.swapaxes(history, 0, 1), strict=True):
        totals, scores, scatter = course[np.isfinite(course[:, 0])].T
        formula = relation.formula
        if len(totals) < FEWEST_JUDGED:
            continue
        centred = replace(formula, offset=formula.offset - float(np.median(totals)))
        if relation.use & Use.TIE_BREAK:
            yield replace(relation, formula=centred)
        elif relation.use & Use.NO_REPAIR:
            if (limit := limit_for(totals - np.median(totals))) < LOOSEST:
                yield replace(relation, formula=replace(centred, tolerance=max(limit, TIGHTEST)))
        elif np.mean(scores > 1) <= MOST_BROKEN:
            # Training has seen the scatter, so the table need not learn it anew.
            tolerance = formula.tolerance * (2 + float(np.percentile(scatter, 90)))
            yield replace(relation, formula=replace(formula, tolerance=tolerance), use=Use.NONE)


def _gas_balance(
    variables: Sequence[Variable], rows: Floats, places: Mapping[str, int]
) -> list[Relation]:
    """VCO2 from VO2 and the effort. In most people it drifts, and then it is not used."""
    if not {"VCO2", "VO2", "HR"} <= places.keys():
        return []
    wanted = [places["VCO2"], places["VO2"], places["HR"]]
    whole = rows[:, wanted][(rows[:, wanted] > 0).all(axis=1)]
    if 2 * len(whole) < len(rows):
        return []
    fit = regress([variables[each] for each in wanted], whole, 0, [1, 2])
    if not fit or fit.drifts or not (formula := fit.relation.formula).is_product:
        return []
    formula = replace(formula, tolerance=max(formula.tolerance, TIGHTEST))
    relation = Relation(fit.relation.text, formula, Use.O2 | Use.CO2 | Use.NO_REPAIR)
    is_useful = formula.tolerance < LOOSEST and len(formula.terms) == len(wanted)
    return [widened(relation, variables)] if is_useful else []


def _further_identities(
    variables: Sequence[Variable], rows: Floats, known: set[int]
) -> Iterator[Relation]:
    """Those that tie the remaining columns to known ones."""
    usable = [
        place
        for place, each in enumerate(variables)
        if np.mean(np.isfinite(rows[:, place])) > LEAST_FILLED
        and each.high > each.low
        and not _FUEL.fullmatch(each.name)
    ]
    whole = rows[:, usable][np.isfinite(rows[:, usable]).all(axis=1)][:MOST_ROWS]
    if len(whole) < 2 * FEWEST_JUDGED:
        return
    finder = IdentitySearch([variables[place] for place in usable], whole, is_cart=True)
    predictors = [n for n, place in enumerate(usable) if place in known]
    for target, place in enumerate(usable):
        if place not in known and (found := finder.find(target, predictors)):
            # A later identity must not take in this one's constant.
            if not found.freedom:
                predictors.append(target)
            yield found


def search(signals: Signals, columns: Mapping[str, Column]) -> RelationModel:
    """`signals` holds all the training breaths. Other columns stay only if an identity has them."""
    samples, names = signals.samples, signals.names
    rows = samples[has_gas_exchange(samples, columns)]
    if len(rows) < len(samples):
        log.info("breaths left out for no gas exchange: %d", len(samples) - len(rows))
    rows = np.where(np.isfinite(rows), rows, np.nan)
    flows = rows[:, [c.place for n, c in columns.items() if n in ("VO2", "VCO2", "VE")]]
    if (count := int(np.isfinite(flows).all(axis=1).sum())) < FEWEST_ROWS:
        raise too_few_rows(count)
    meanings = {column.place: (name, column.factor) for name, column in columns.items()}
    variables = [
        _variable(names[place], signals.units[place], values, meanings.get(place))
        for place, values in enumerate(rows.T)
    ]
    known = [
        replace(each, formula=_in_columns(each.formula, names, columns))
        for each in (*identities(columns), *end_tidal_checks(columns))
    ]
    relations = list(_tried(variables, known, rows))
    if not any(each.use & Use.NO_REPAIR for each in relations):
        relations += _gas_balance(variables, rows, {n: c.place for n, c in columns.items()})
    blanked = np.where(rows == 0, np.nan, rows)
    further = _further_identities(variables, blanked, set(meanings))
    relations += islice(further, MAX_VARIABLES - len(meanings))
    # Another export may be rounded more coarsely. The kernel soon learns if it is not.
    for name, (place, factor) in columns.items():
        coarsest = 10.0 ** round(log10(KNOWN[name].variable.step / factor))
        variables[place] = replace(variables[place], step=max(variables[place].step, coarsest))
    used = {name for each in relations for name in each.formula.needs}
    kept = [each for place, each in enumerate(variables) if each.name in used or place in meanings]
    if left_out := [each.name for each in variables if each not in kept]:
        log.info("%s: leaving out as part of no identity: %s", signals.source, listed(left_out, 12))
    return RelationModel(tuple(kept), tuple(relations))


class CartAwareTrainer(RelationsTrainer):
    """The default method's: a cart gets its known identities, and other rows the plain search."""

    knows_carts = True

    def find_relations(self, rows: Signals) -> RelationModel:
        if is_cart(columns := recognize(rows)):
            return search(rows, columns)
        return super().find_relations(rows)
