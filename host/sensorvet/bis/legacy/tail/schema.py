"""Written by tools/generate from schema/bis/legacy/tail.toml."""

# A sweep must start so many octaves below the top frequency.
NARROWEST_SWEEP = 5
# The arc's height comes from the points within so many octaves of its middle.
MIDDLE_REACH = 1.5
# In a clean sweep, Rinf is above 2^-this of R0.
LEAST_RINF_BITS = 6
