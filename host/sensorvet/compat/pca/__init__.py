"""The released paths and names of `pca`."""

MOVED = {
    "pca.cart_columns": ("pca.cart.columns",),
    "pca.cart_identities": ("pca.cart.identities",),
    "pca.cart_reading": ("pca.cart.reading",),
    "pca.cart_simulation": ("pca.cart.simulation",),
    "pca.cart_training": ("pca.cart.training",),
    "pca.identity_search": ("pca.relations.identity_search",),
    "pca.networks": ("pca.paper.networks",),
    "pca.regressions": ("pca.relations.regressions",),
    "pca.relation_learning": ("pca.relations.learning",),
    "pca.relation_model": ("pca.relations.model",),
    "pca.relation_quantizer": ("pca.relations.quantizer",),
    "pca.relation_search": ("pca.relations.search",),
    "pca.relations": ("pca.relations.formulas",),
    "pca.subsets": ("pca.relations.subsets",),
    "pca.variables": ("pca.relations.variables",),
}
