"""Every failure that a user can cause or cure, with the exit status it gives."""


class SensorvetError(Exception):
    exit_status = 2


class InputError(SensorvetError):
    """A file, array or option cannot be used."""


class TableError(InputError):
    """A table is damaged, unsupported, or cannot be made."""


class DeviceError(SensorvetError):
    """A board, its link or its emulator failed."""

    exit_status = 3


class Refusal(DeviceError):
    """A board answered with an `sv_status` other than 0."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status
