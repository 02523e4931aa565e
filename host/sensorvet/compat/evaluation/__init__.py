"""The evaluations' released paths and names."""

MOVED = {
    "arma.evaluation": ("compat.evaluation.arma",),
    "arma.flags": ("evaluation.flags",),
    "bis.evaluation": ("compat.evaluation.bis",),
    "bis.survey_evaluation": ("bis.faults",),
    "channels.ecg.artefacts": ("channels.ecg.faults",),
    "channels.ecg.evaluation": ("channels.ecg.faults",),
    "channels.evaluation": ("channels.faults",),
    "cli.console": ("evaluation.output",),
    "detection.sensor_scores": ("evaluation.sensors", "compat.sensor_scores"),
    "detection.trials": ("compat.evaluation.trials",),
    "eit.evaluation": ("eit.faults",),
    "eit.field_trials": (
        "eit.faults",
        "evaluation.tally",
    ),
    "pca.evaluation": ("pca.faults",),
    "pca.trials": ("pca.faults",),
    "trials": ("compat.evaluation.trials",),
}
