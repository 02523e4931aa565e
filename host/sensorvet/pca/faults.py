"""The synthetic faults that `evaluate pca` puts into rows."""

from collections.abc import Iterator, Sequence

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.evaluation.trials import Trial, injected, with_gain
from sensorvet.pca.cart.columns import recognize
from sensorvet.pca.columns import matching
from sensorvet.pca.method import FloatModel
from sensorvet.pca.simulation import with_failing_oxygen
from sensorvet.recordings.signals import Signals

GAIN = 1.3
TARGETS = "VO2|VCO2|VE|Rf"
# A transient fault goes into one row in this many, at each place in turn.
SPACING = 3


def targets(model: FloatModel, sound: Signals) -> list[int]:
    """A cart's four main columns, or else the first four, of those that the table covers."""
    places = {name: column.place for name, column in recognize(sound).items()}
    return model.targets(TARGETS.split("|"), places)


def _trial(condition: str, sound: Floats, faulty: Floats, rows: Flags, variable: int) -> Trial:
    """A gain is a fault only where there is a value for it to change."""
    counted = rows & (sound[:, variable] > 0)
    return Trial(condition, injected(sound, faulty, counted), [variable], counted)


def in_one_value(
    condition: str, sound: Floats, usable: Flags, variables: Sequence[int], gain: float
) -> Iterator[Trial]:
    for variable in variables:
        faulty = with_gain(sound, variable, gain)
        for place in range(SPACING):
            spaced = np.arange(len(sound)) % SPACING == place
            yield _trial(condition, sound, faulty, usable & spaced, variable)


def in_the_oxygen_sensor(sound: Signals, usable: Flags) -> Iterator[Trial]:
    """From a third of the way through, for good. Only a cart's columns allow it."""
    rows, names = sound.samples, sound.names
    if matching(names, "VO2|VCO2|FeO2").sum() == 3:
        lasting = np.arange(len(rows)) >= len(rows) // 3
        lead = int(matching(names, "VO2").argmax())
        for condition, end_tidal in (("O2 sensor", False), ("O2 sensor, end-tidal too", True)):
            faulty = with_failing_oxygen(rows, names, GAIN, end_tidal)
            yield _trial(condition, rows, faulty, usable & lasting, lead)
