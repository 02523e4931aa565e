"""The emulated nRF51 is stopped inside a flash routine, and a new one boots from its flash."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

import sensorvet
from sensorvet import DeviceError, PortOptions
from sensorvet.device.emulators.firmware import cached_image
from sensorvet.device.emulators.qemu import MACHINES
from sensorvet.table.container import META_TAG, TEST_TAG
from support import emulating, example, symbols

SAVED_BYTES = 12 * 1024


class Debugger:
    """Just enough of GDB's remote protocol."""

    def __init__(self, path):
        self.line = socket.socket(socket.AF_UNIX)
        self.line.settimeout(20)
        self.line.connect(str(path))
        self.reply()

    def send(self, text):
        self.line.sendall(f"${text}#{sum(text.encode()) % 256:02x}".encode())

    def reply(self):
        data = b""
        while data[-3:-2] != b"#":
            data += self.line.recv(1)
        self.line.sendall(b"+")
        return data[data.index(b"$") + 1 : -3].decode()

    def ask(self, text):
        self.send(text)
        return self.reply()


@contextmanager
def booted(*options):
    with (
        emulating(MACHINES["qemu:m0"], cached_image("nrf51"), options) as port,
        sensorvet.connect(port, PortOptions()) as board,
    ):
        yield board


# The update erases and programs three pages: the table's, and one for each copy of the directory.
@pytest.mark.parametrize(
    ("routine", "call"),
    [("erase", 1), ("erase", 2), ("erase", 3), ("program", 1), ("program", 2), ("program", 3)],
)
def test_a_cut_leaves_the_old_table_or_the_new(qemu, table, routine, call, tmp_path, request):
    address = symbols(cached_image("nrf51"))
    old = example("arma")[0].with_sections({TEST_TAG: None, META_TAG: None})
    new = old.with_sections({"note": b"new"})
    steps = np.random.default_rng(list(request.node.name.encode())).integers(
        2 if routine == "erase" else 20, 25 if routine == "erase" else 500
    )
    with (
        ThreadPoolExecutor() as pool,
        booted("-gdb", f"unix:{tmp_path / 'gdb'},server=on,wait=off") as board,
    ):
        for each in (table, old):
            board.store(each)
        debugger = Debugger(tmp_path / "gdb")
        debugger.ask(f"Z0,{address[f'flash_{routine}']:x},2")
        update = pool.submit(board.store, new)
        for _ in range(call):
            debugger.ask("c")
            debugger.ask("s")
        for _ in range(steps):
            debugger.ask("s")
        flash = "".join(
            debugger.ask(f"m{address['store_start'] + at:x},400")
            for at in range(0, SAVED_BYTES, 1024)
        )
        debugger.send("k")
        assert isinstance(update.exception(), DeviceError)
    (tmp_path / "flash").write_bytes(bytes.fromhex(flash))
    with booted(
        "-device", f"loader,file={tmp_path / 'flash'},addr={address['store_start']}"
    ) as board:
        assert board.holds(table)
        assert board.holds(old) or board.holds(new)
        sensorvet.flash(new, board)
        assert board.holds(new)
