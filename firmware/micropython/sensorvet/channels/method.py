"""As c_core/src/channels/method.h. Each method's folder has a subclass, as `Method`."""

from micropython import const
from sensorvet.channels.window import Window
from sensorvet.scores import SensorResult
from sensorvet.table import Table

# Generated from schema/channels.toml: _*
_RESULT_GRADE = const(40)
# End of generated text.


class ChannelsMethod:
    # Whether ABSENT is a lead that is not there, and no clipped reading.
    takes_absent = False
    result_words = _RESULT_GRADE

    def __init__(self, window: Window, table: Table) -> None:
        # Long sections are read where they lie, so the table must live on.
        self._window, self._table = window, table

    def survey(self, result: SensorResult) -> int:
        """Comes before the screens. Returns the channels that are absent."""
        return 0

    def compare(self, result: SensorResult) -> int:
        """Comes after them, and raises the window's scores. Returns the F ratio, or 0."""
        return 0

    def grade(self, result: SensorResult) -> None:
        """Comes after the verdict is set."""
