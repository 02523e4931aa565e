"""From the name of a target to a board that answers."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sensorvet import emulators
from sensorvet.emulators.twin_board import TwinBoard
from sensorvet.link.client import Board
from sensorvet.link.port import PortOptions, SerialPort

Target = str | Board


@contextmanager
def connect(target: Target, options: PortOptions | None = None) -> Iterator[Board]:
    """Open `twin`, an emulator such as `qemu:m0`, a serial port or a pyserial URL.

    An emulator is started here and stopped on leaving. An open board passes through.
    """
    if isinstance(target, Board):
        yield target
    elif target == "twin":
        yield Board(TwinBoard(), target, disposable=True)
    else:
        with ExitStack() as stack:
            emulated = emulators.is_emulator(target)
            url = stack.enter_context(emulators.serve(target)) if emulated else target
            port = SerialPort(url, options or PortOptions())
            stack.callback(port.close)
            yield Board(port, target, disposable=emulated)
