"""The released paths and names of `arma`."""

MOVED = {
    "arma.adaptation": ("arma.adaptive.model", "arma.model"),
    "arma.calibration": ("arma.adaptive.training", "arma.cycles", "compat.arma.names"),
    "arma.gain": ("arma.adaptive.gain",),
    "arma.model": ("compat.arma.names",),
    "arma.quantizer": ("compat.arma.names",),
}
RENAMED = {
    "arma.model": {"TICK": "BATCH"},
    "arma.quantizer": {"FEWEST_TAPS": "MIN_TAPS"},
}
