"""The evaluations' released paths."""

MOVED = {
    "trials": ("detection.trials",),
}
