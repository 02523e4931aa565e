"""The benchmark behind `tools/bench`. docs/benchmarks.md gives its method."""
