"""The method of tables that hold their noise levels."""

from sensorvet.modules import load

# Compiling takes most of a small heap, so the largest module comes first.
load("eit.legacy.fixed_noise.search")
