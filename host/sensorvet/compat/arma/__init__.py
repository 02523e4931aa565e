"""The released paths and names of `arma`."""

MOVED: dict[str, tuple[str, ...]] = {}
