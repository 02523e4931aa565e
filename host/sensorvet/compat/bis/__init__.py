"""The released paths and names of `bis`."""

MOVED = {
    "bis.assessment": ("bis.fit.assessment",),
    "bis.correction": ("bis.fit.method",),
    "bis.features": (
        "compat.bis.tail_model",
        "bis.analysis",
        "bis.schema",
        "bis.paper.features",
        "bis.legacy.tail.schema",
    ),
    "bis.fitting": ("bis.fit.fitting",),
    "bis.instrument": ("bis.fit.tolerance_learning",),
    "bis.lda": ("detection.lda",),
    "bis.model": ("compat.bis.training", "bis.reasons"),
    "bis.paper_tree": ("bis.paper.tree",),
    "bis.quantizer": ("compat.bis.sections", "bis.fit.schema"),
    "bis.reasons": ("bis.schema",),
    "bis.residuals": ("bis.fit.residuals",),
    "bis.selection": ("bis.paper.selection",),
    "bis.stress": ("bis.fit.stress",),
    "bis.tail_tree": ("bis.fit.type_tree",),
    "bis.tolerances": ("bis.fit.tolerances",),
    "bis.training": (
        "compat.bis.training",
        "bis.labelled",
        "bis.fit.training",
        "bis.paper.training",
    ),
    "bis.words": ("bis.schema",),
}
RENAMED = {"bis.tail_tree": {"tail_tree": "type_tree"}}
