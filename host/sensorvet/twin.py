"""The twin: the board's own C kernel, compiled for the host and run in this process."""

from typing import Any

import numpy as np

from sensorvet._core import ffi, lib
from sensorvet.arrays import Words
from sensorvet.errors import InputError, TableError

STATE_BYTES = 1 << 17
OUTPUT_WORDS = 1 << 14


def status_text(status: int) -> str:
    return str(ffi.string(lib.sv_status_text(status)).decode())


def aligned(size: int) -> Any:
    """Zeroed C memory, aligned for any of the kernel's types."""
    return ffi.new("uint64_t[]", size // 8 + 1)


class Kernel:
    """One table's detector, in its initial state."""

    def __init__(self, table: bytes) -> None:
        self._bytes = aligned(len(table))
        ffi.memmove(self._bytes, table, len(table))
        opened = ffi.new("sv_table *")
        if status := lib.sv_table_open(opened, self._bytes, len(table)):
            raise TableError(status_text(status))
        self._runner = lib.sv_find_runner(lib.sv_all_runners, opened.kind)
        if not self._runner:
            raise TableError(f"this sensorvet has no detector of kind {opened.kind}; upgrade it")
        self._state = aligned(STATE_BYTES)
        size = ffi.new("size_t *", STATE_BYTES)
        if status := self._runner.start(opened, self._state, size):
            raise TableError(status_text(status))
        self.state_bytes = int(size[0])
        self._words = np.empty(OUTPUT_WORDS, np.int32)
        self._output = ffi.new(
            "sv_output *", (ffi.from_buffer("int32_t[]", self._words), OUTPUT_WORDS, 0)
        )

    def run(self, block: Words) -> Words:
        words = ffi.from_buffer("int32_t[]", np.ascontiguousarray(block, np.int32))
        self._output.count = 0
        if status := self._runner.run(self._state, words, len(words), self._output):
            raise InputError(status_text(status))
        return self._words[: self._output.count].copy()
