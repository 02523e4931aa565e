"""The table that ships as builtin:cpet, and its float model."""

from sensorvet.detection.registry import with_known_answers
from sensorvet.pca.cart.columns import KNOWN
from sensorvet.pca.cart.identities import identities
from sensorvet.pca.cart.reading import as_quantities
from sensorvet.pca.cart.simulation import simulate_cart
from sensorvet.pca.relations.model import RelationModel
from sensorvet.pca.relations.quantizer import to_table, usual_row
from sensorvet.table import Table


def cart_model() -> RelationModel:
    """The float model of builtin:cpet."""
    return RelationModel(tuple(each.variable for each in KNOWN.values()), tuple(identities(KNOWN)))


def cart_table() -> Table:
    """builtin:cpet: the identities of any metabolic cart, which take no training."""
    model, breaths = cart_model(), as_quantities(simulate_cart())
    meta = {"any_cart": True, "usual_row": usual_row(model, breaths.samples)}
    return with_known_answers(to_table(model, meta))
