"""The released paths and names of `pca`."""

MOVED: dict[str, tuple[str, ...]] = {}
