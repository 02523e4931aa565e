"""The released paths and names of `eit`."""

MOVED = {
    "eit.anchor": ("eit.baseline",),
    "eit.watch": ("eit.fixed_noise",),
}
RENAMED = {
    "eit.anchor": {"Anchor": "Baseline"},
    "eit.watch": {"Watch": "Stream"},
}
