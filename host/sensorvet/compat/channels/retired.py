"""Released names that today's code has no use for."""

from collections.abc import Sequence

from sensorvet.arrays import Floats
from sensorvet.channels.calibration import Calibration
from sensorvet.channels.method import LABEL_NAMES, ChannelsMethod
from sensorvet.channels.model import Model
from sensorvet.channels.schema import RESULT as WHOLE_RESULT
from sensorvet.channels.training import trainer_for
from sensorvet.table.kinds import Method

MOST_WINDOWS = ChannelsMethod.pictured_windows
RESULT = ChannelsMethod.result
ECG_RESULT = WHOLE_RESULT[len(RESULT) :]
ECG_LABELS = LABEL_NAMES


def calibrate(
    recordings: Sequence[Floats],
    names: tuple[str, ...],
    window: int,
    electrodes: dict[str, Floats],
    scales: Floats,
    method: Method,
) -> Model:
    return trainer_for(method).fit(Calibration(recordings, names, window, electrodes, scales))
