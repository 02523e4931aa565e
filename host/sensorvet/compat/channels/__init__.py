"""The released paths and names of `channels`."""

MOVED: dict[str, tuple[str, ...]] = {}
