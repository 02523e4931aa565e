"""The released paths and names of `eit`, and the trainer of the first release's default method."""

MOVED = {
    "eit.adaptive.evidence": ("eit.adaptive.schema", "compat.eit.names"),
    "eit.adaptive.gross": ("eit.adaptive.schema",),
    "eit.adaptive.learner": ("eit.adaptive.schema",),
    "eit.adaptive.model": (
        "eit.adaptive.coefficients",
        "eit.adaptive.training",
        "compat.eit.names",
    ),
    "eit.adaptive.stream": ("eit.adaptive.training", "compat.eit.names"),
    "eit.anchor": ("eit.baseline",),
    "eit.calibration": ("compat.eit.calibration",),
    "eit.detector": ("compat.eit.names",),
    "eit.fixed_noise": ("compat.eit.stream",),
    "eit.model": ("compat.eit.model", "compat.eit.coefficients"),
    "eit.paper": ("eit.paper.model", "compat.eit.names"),
    "eit.quantizer": (
        "eit.schema",
        "eit.adaptive.quantizer",
        "eit.adaptive.schema",
        "compat.eit.names",
    ),
    "eit.repair": ("eit.adaptive.method",),
    "eit.search": ("compat.eit.search",),
    "eit.training": ("compat.eit.names",),
    "eit.watch": ("compat.eit.stream",),
}
_BASELINE = {"PERIOD": "BASELINE_PERIOD", "YOUNG": "SETTLED_AGE"}
RENAMED = {
    "eit.adaptive.gross": {"NO_SIGNAL": "NO_SIGNAL_LEVEL"},
    "eit.adaptive.learner": {"MOST_EVIDENCE": "LOUDEST"},
    "eit.adaptive.stream": {
        "scores": "float_scores",
        "IDLE": "IDLE_REPEATS",
        "MOST_LEARNED": "MAX_LEARNED_FRAMES",
    },
    "eit.anchor": {"Anchor": "Baseline", **_BASELINE},
    "eit.baseline": _BASELINE,
    "eit.paper": {"scores": "float_scores"},
    "eit.quantizer": {"AnyModel": "FloatModel"},
    "eit.watch": {"Watch": "Stream"},
}
