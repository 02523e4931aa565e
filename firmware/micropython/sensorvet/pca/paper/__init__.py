"""The paper's method."""

from sensorvet.modules import load

# Compiling a module inside another's import would take the RAM of both at once.
load("arithmetic.paths")
load("pca.standardized.method")
