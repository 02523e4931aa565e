"""The first release's default method."""

from sensorvet.modules import load

# Compiling a module inside another's import would take the RAM of both at once.
load("arithmetic.paths")
load("pca.standardized.method")
