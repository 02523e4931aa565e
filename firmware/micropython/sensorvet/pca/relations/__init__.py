"""The default method."""

from sensorvet.modules import load

# Compiling a module inside another's import would take the RAM of both at once.
for _name in ("schema", "state", "estimates", "formulas", "isolation", "learning"):
    load("pca.relations." + _name)
