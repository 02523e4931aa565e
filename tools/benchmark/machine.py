"""An emulated Cortex-M that counts what it executes."""

import re
from bisect import bisect_right
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import unicorn
from unicorn import arm_const as arm

from benchmark.build import tool
from benchmark.cycles import TAKEN_BRANCH, cycles

RETURN, CODE, HEAP, STACK_TOP, STACK_BYTES = 0x100, 0x1000, 0x100000, 0x100000, 0x4000
MEMORY_BYTES = 0x1000000
PAINT = b"\xa5"
ARGUMENTS = (arm.UC_ARM_REG_R0, arm.UC_ARM_REG_R1, arm.UC_ARM_REG_R2, arm.UC_ARM_REG_R3)

_INSTRUCTION = re.compile(r"^ *([0-9a-f]+):\t(\S+)\t?(.*)$", re.M)


@dataclass(frozen=True)
class Cost:
    instructions: int
    cycles: int
    stack_bytes: int
    by_function: Counter[str]


class Machine:
    def __init__(self, cpu: str, image: Path) -> None:
        self._cpu = cpu
        self._core: Any = unicorn.Uc(
            unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS
        )
        self._core.ctl_set_cpu_model(
            arm.UC_CPU_ARM_CORTEX_M0 if cpu == "m0" else arm.UC_CPU_ARM_CORTEX_M4
        )
        self._core.mem_map(0, MEMORY_BYTES)
        tool("objcopy", "-O", "binary", image, image.with_suffix(".bin"))
        self._core.mem_write(CODE, image.with_suffix(".bin").read_bytes())
        symbols = [line.split() for line in tool("nm", "-n", "--defined-only", image).splitlines()]
        self._functions = [(int(at, 16), name) for at, kind, name in symbols if kind in "tTW"]
        listing = _INSTRUCTION.findall(tool("objdump", "-d", "--no-show-raw-insn", image))
        self._listing = {int(at, 16): (mnemonic, operands) for at, mnemonic, operands in listing}
        self._free = HEAP
        self._blocks = Counter[tuple[int, int]]()
        self._next, self._taken = 0, 0
        # A hook on each instruction misses those that an IT block skips.
        self._core.hook_add(unicorn.UC_HOOK_BLOCK, self._enter)

    def _enter(self, core: object, address: int, size: int, data: object) -> None:
        self._blocks[address, size] += 1
        self._taken += address != self._next
        self._next = address + size

    def put(self, data: bytes) -> int:
        address, self._free = self._free, self._free + len(data) // 8 * 8 + 8
        self._core.mem_write(address, data)
        return address

    def get(self, address: int, size: int) -> bytes:
        return bytes(self._core.mem_read(address, size))

    def _cost(self) -> Cost:
        by_function, total = Counter[str](), self._taken * TAKEN_BRANCH
        for (start, size), count in self._blocks.items():
            body = [
                self._listing[at] for at in range(start, start + size, 2) if at in self._listing
            ]
            before = ["", *(mnemonic for mnemonic, _ in body)]
            total += count * sum(
                cycles(self._cpu, *each, last) for each, last in zip(body, before, strict=False)
            )
            function = self._functions[bisect_right(self._functions, (start, "~")) - 1][1]
            by_function[function] += count * len(body)
        stack = self.get(STACK_TOP - STACK_BYTES, STACK_BYTES).lstrip(PAINT)
        return Cost(by_function.total(), total, len(stack), by_function)

    def call(self, function: str, *arguments: int) -> tuple[int, Cost]:
        self._blocks, self._taken = Counter(), 0
        self._core.mem_write(STACK_TOP - STACK_BYTES, PAINT * STACK_BYTES)
        for register, value in zip(ARGUMENTS, arguments, strict=False):
            self._core.reg_write(register, value)
        self._core.reg_write(arm.UC_ARM_REG_SP, STACK_TOP)
        self._core.reg_write(arm.UC_ARM_REG_LR, RETURN | 1)
        self._core.emu_start(
            next(at for at, name in self._functions if name == function) | 1, RETURN
        )
        return (self._core.reg_read(ARGUMENTS[0]) ^ 2**31) - 2**31, self._cost()
