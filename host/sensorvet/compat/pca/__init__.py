"""The released paths and names of `pca`."""

MOVED = {
    "pca.calibration": ("compat.pca.leave_out_training", "pca.paper.training"),
    "pca.cart_columns": ("pca.cart.columns",),
    "pca.cart_identities": ("pca.cart.identities",),
    "pca.cart_reading": ("pca.cart.reading",),
    "pca.cart_simulation": ("pca.cart.simulation",),
    "pca.cart_training": ("pca.cart.training",),
    "pca.columns": ("compat.pca.leave_out_model",),
    "pca.detector": ("compat.pca.names",),
    "pca.identity_search": ("pca.relations.identity_search",),
    "pca.model": ("compat.pca.leave_out_model", "pca.paper.model"),
    "pca.networks": ("pca.paper.networks",),
    "pca.quantizer": ("compat.pca.leave_out_training", "pca.paper.quantizer"),
    "pca.regressions": ("pca.relations.regressions",),
    "pca.relation_learning": ("pca.relations.learning",),
    "pca.relation_model": ("pca.relations.model",),
    "pca.relation_quantizer": ("pca.relations.quantizer",),
    "pca.relation_search": ("pca.relations.search",),
    "pca.relations": ("pca.relations.formulas",),
    "pca.report": ("compat.pca.names",),
    "pca.subsets": ("pca.relations.subsets",),
    "pca.training": ("pca.cart.builtin", "compat.pca.names"),
    "pca.variables": ("pca.relations.variables",),
}
RENAMED = {
    "pca.calibration": {"PAPER_SURPRISE": "SURPRISE"},
    "pca.model": {"HIGHEST_SCORE": "MISSING_SCORE"},
    "pca.quantizer": {"BITS": "STANDARD_BITS", "LOG_BITS": "FINE_LOG_BITS"},
}
