"""The released paths and names of `channels`."""

MOVED: dict[str, tuple[str, ...]] = {
    "channels.advice": ("channels.ecg.advice", "channels.method", "channels.detector"),
    "channels.calibration": (
        "channels.calibrated.training",
        "channels.paper.training",
        "compat.channels.retired",
    ),
    "channels.detector": (
        "compat.channels.retired",
        "channels.ecg.input",
        "channels.ecg.method",
        "channels.schema",
    ),
    "channels.ecg": (
        "channels.ecg.features",
        "channels.ecg.lead_rules",
        "channels.ecg.records",
        "channels",
    ),
    "channels.ecg.features": ("channels.ecg.schema",),
    "channels.ecg.quantizer": ("compat.channels.retired", "channels.ecg.schema"),
    "channels.ecg_input": ("channels.ecg.input",),
    "channels.ecg_paper": ("channels.ecg.printout",),
    "channels.model": ("channels.calibrated.sources", "channels.paper.pairs", "channels.schema"),
    "channels.quantizer": ("channels.calibrated.sources",),
    "channels.report": ("compat.channels.retired",),
    "channels.windows": ("channels.schema",),
}
RENAMED = {
    "channels.advice": {"for_channels": "remedy_for"},
    "channels.calibration": {"PAPER_SIGNIFICANCE": "SIGNIFICANCE", "PAPER_VARIANCE": "VARIANCE"},
    "channels.ecg.features": {"COUNT": "LEAD_COUNT"},
    "channels.ecg.quantizer": {"WEIGHT_BITS": "LEVEL_WEIGHT_BITS"},
    "channels.model": {"BLOCK": "MAX_BLOCK"},
    "channels.quantizer": {"DIRECTION_BITS": "WEIGHT_BITS"},
    "channels.windows": {"LONGEST": "MAX_WINDOW", "SHORTEST": "MIN_WINDOW"},
}
