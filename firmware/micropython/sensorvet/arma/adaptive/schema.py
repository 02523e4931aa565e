"""Written by tools/generate from schema/arma/adaptive.toml."""

# fmt: off
HELD_LIMIT = 12
