"""The reference firmware under QEMU."""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from socket import socket

from sensorvet.emulators import firmware
from sensorvet.errors import DeviceError

START_SECONDS = 0.2


@dataclass(frozen=True)
class Machine:
    board: str
    command: tuple[str, ...]
    programs: dict[str, str]

    @contextmanager
    def serve(self, listener: socket) -> Iterator[None]:
        firmware.require(f"emulating the {self.board}", self.programs | firmware.BUILD_TOOLS)
        serial = f"socket,id=uart,fd={listener.fileno()},server=on,wait=off,nodelay=on"
        command = [*self.command, "-display", "none", "-monitor", "none"]
        command += ["-chardev", serial, "-serial", "chardev:uart"]
        command += ["-kernel", str(firmware.cached_image(self.board))]
        with subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, pass_fds=[listener.fileno()]
        ) as process:
            try:
                _expect_running(process)
                yield
            finally:
                process.kill()


def _expect_running(process: "subprocess.Popen[bytes]") -> None:
    try:
        complaint = process.communicate(timeout=START_SECONDS)[1]
    except subprocess.TimeoutExpired:
        return
    raise DeviceError(f"QEMU stopped at once: {' '.join(complaint.decode().split())}")


ARM_PROGRAMS = {"qemu-system-arm": "qemu-system-arm", "arm-none-eabi-gcc": "gcc-arm-none-eabi"}
MACHINES = {
    "qemu:m0": Machine("nrf51", ("qemu-system-arm", "-machine", "microbit"), ARM_PROGRAMS),
}
SERVERS = {name: machine.serve for name, machine in MACHINES.items()}
