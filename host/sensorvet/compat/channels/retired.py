"""Released names that today's code has no use for."""

from collections.abc import Sequence

from sensorvet.arrays import Floats
from sensorvet.channels.calibration import Calibration
from sensorvet.channels.method import ChannelsMethod
from sensorvet.channels.model import Model
from sensorvet.channels.schema import RESULT as WHOLE_RESULT
from sensorvet.channels.schema import Label
from sensorvet.channels.training import trainer_for
from sensorvet.table.kinds import Method
from sensorvet.table.records import names_of

MOST_WINDOWS = ChannelsMethod.pictured_windows
RESULT = ChannelsMethod.result
ECG_RESULT = WHOLE_RESULT[len(RESULT) :]
ECG_LABELS = names_of(Label)


def calibrate(
    recordings: Sequence[Floats],
    names: tuple[str, ...],
    window: int,
    electrodes: dict[str, Floats],
    scales: Floats,
    method: Method,
) -> Model:
    return trainer_for(method).fit(Calibration(recordings, names, window, electrodes, scales))
