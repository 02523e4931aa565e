"""Running the fixed-point kernels on the emulated CPUs."""

from collections import Counter
from typing import Any

import numpy as np

from benchmark import build
from benchmark.machine import Cost, Machine
from benchmark.workloads import Work
from sensorvet.twin import Kernel

ENTRIES = ("bench_start", "bench_run", "bench_matvec")
STATE_BYTES = 1 << 16
MATVEC_SIZE = 208


def figures(costs: list[Cost], count: int) -> dict[str, Any]:
    """For one unit. Where each call is one unit, the dearest is given too."""
    profile = sum((cost.by_function for cost in costs), Counter[str]())
    calls = sorted(cost.instructions for cost in costs)
    return {
        "instructions": round(sum(calls) / count),
        **({"most_instructions": calls[-1]} if count <= len(costs) else {}),
        "cycles": round(sum(cost.cycles for cost in costs) / count),
        "stack_bytes": max(cost.stack_bytes for cost in costs),
        "profile": {name: round(total / count) for name, total in profile.most_common(12)},
    }


def measure(work: Work, cpu: str) -> dict[str, Any]:
    machine, twin, table = (
        Machine(cpu, build.core_image(cpu, ENTRIES)),
        Kernel(work.table.data),
        work.table.data,
    )
    state, output = machine.put(bytes(STATE_BYTES)), machine.put(bytes(4 * 4096))
    ram_bytes, opening = machine.call(
        "bench_start", machine.put(table), len(table), state, STATE_BYTES
    )
    costs = []
    for block in work.blocks():
        count, cost = machine.call(
            "bench_run", state, machine.put(block.tobytes()), len(block), output
        )
        if machine.get(output, 4 * count) != twin.run(block).tobytes():
            raise SystemExit(f"{work.name} on {cpu} differs from the twin")
        costs.append(cost)
    found = figures(costs, work.units)
    image = build.core_image(cpu, [f"sv_{work.table.kind}_runner", "sv_table_open"])
    return found | {
        "stack_bytes": max(found["stack_bytes"], opening.stack_bytes),
        "code_bytes": build.code_bytes(image),
        "table_bytes": len(table),
        "ram_bytes": ram_bytes,
    }


def matvec_operands() -> tuple[Any, Any]:
    values = np.random.default_rng(0).integers(-(2**15), 2**15, (MATVEC_SIZE + 1, MATVEC_SIZE))
    return values[1:].astype("<i2"), values[0].astype("<i2")


def measure_matvec(cpu: str) -> dict[str, Any]:
    machine, (matrix, vector) = Machine(cpu, build.core_image(cpu, ENTRIES)), matvec_operands()
    product = machine.put(bytes(4 * MATVEC_SIZE))
    operands = machine.put(matrix.tobytes()), MATVEC_SIZE, machine.put(vector.tobytes()), product
    cost = machine.call("bench_matvec", *operands)[1]
    if (
        machine.get(product, 4 * MATVEC_SIZE)
        != (matrix.astype(int) @ vector).astype("<i4").tobytes()
    ):
        raise SystemExit(f"the matrix product on {cpu} is wrong")
    return figures([cost], 1) | {
        "code_bytes": build.code_bytes(build.core_image(cpu, ["sv_matvec"]))
    }
