"""Reading a table of fixed noise levels."""

from sensorvet.eit.method import LeaveOutMethod


class FixedNoiseMethod(LeaveOutMethod):
    """The host needs only its weights and its basis."""
