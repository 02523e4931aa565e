"""Count instructions on emulated Cortex-M CPUs, and time the host and the MicroPython mirror."""

import argparse
import json
import os
from collections.abc import Sequence
from pathlib import Path

from benchmark import host, mirror
from benchmark.comparison import compared
from benchmark.counts import CPUS, Row, kernel_rows, sizes
from benchmark.work import works
from sensorvet.evaluation.output import print_grid

BYTES = ("code_bytes", "table_bytes", "ram_bytes", "stack_bytes")
PEERS = {"soft_float": "soft float", "fpu": "the FPU", "cmsis_dsp": "CMSIS-DSP"}
PROFILES = {
    "profile": "mean",
    "longest_call_profile": "longest call",
    "soft_float_profile": "soft float",
    "fpu_profile": "the FPU",
}


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else "" if value is None else str(value)


def _print(title: str, rows: Sequence[Row], columns: Sequence[str]) -> None:
    print(f"\n{title}")
    header = [
        name.replace("_instructions", "").replace("_bytes", "").replace("_", " ")
        for name in columns
    ]
    print_grid([header, *([_cell(row.get(name)) for name in columns] for row in rows)])


def _print_ratios(rows: Sequence[Row]) -> None:
    for peer, name in PEERS.items():
        if beside := [row for row in rows if f"{peer}_ratio" in row]:
            theirs = (f"{peer}_{figure}" for figure in ("cycles", "flags", "ratio"))
            _print(
                f"Our best beside the best of {name}; a ratio under 1 is our loss",
                beside,
                ("work", "best_cycles", "best_flags", *theirs),
            )


def _print_profiles(row: Row) -> None:
    for key, title in PROFILES.items():
        if key in row:
            print(f"\n{row['work']}, {title}: instructions by function")
            print_grid([(name, _cell(count)) for name, count in row[key].items()])


def _print_kernels(rows: Sequence[Row], profile: bool) -> None:
    for cpu in CPUS:
        own = [row for row in rows if row["cpu"] == cpu]
        _print(
            f"Emulated Cortex-{cpu.upper()} at {own[0]['flags']}, as the reference firmware is "
            "built: instructions, and estimated cycles",
            own,
            ("work", "unit", "instructions", "cycles", "most_cycles"),
        )
        _print("Bytes", own, ("work", *BYTES))
        _print_ratios(own)
        for row in own if profile else ():
            _print_profiles(row)


def main() -> None:
    parser = argparse.ArgumentParser("tools/bench", description=__doc__)
    parser.add_argument("works", nargs="*", help="only these kernels, such as bis or eit-paper")
    parser.add_argument(
        "--json",
        action="store_true",
        help="print one object a kernel and CPU; the last has the rest",
    )
    parser.add_argument("--profile", action="store_true", help="add instructions by function")
    parser.add_argument("--ours", action="store_true", help="skip the slow comparison with others")
    arguments = parser.parse_args()
    if not (rows := list(kernel_rows(arguments.works))):
        parser.error(f"the works are matvec, {', '.join(works())}")
    if not arguments.ours:
        rows = list(map(compared, rows))
    if not arguments.works:
        data = os.environ.get("SENSORVET_DATA")
        timed = {
            "host": [*host.measure(Path(data) if data else None), *mirror.compare_paths()],
            "micropython": list(mirror.builtin_costs()),
        }
        # Every line names a work, a CPU and a count, so these ride on the last.
        rows[-1] |= sizes() | timed
    if arguments.json:
        print(*map(json.dumps, rows), sep="\n")
        return
    _print_kernels(rows, arguments.profile)
    if not arguments.works:
        _print("Cortex-M0, bytes", rows[-1:], ("all_kernels_code_bytes", "firmware_code_bytes"))
        _print(
            "The nRF51's firmware with one kind, a key and a sensor, bytes",
            rows[-1]["one_kind_firmware"],
            ("work", "code_bytes", "spare_bytes"),
        )
        _print("Built-in tables on the M0, bytes", rows[-1]["builtin"], ("work", *BYTES))
        _print(
            "MicroPython, unix port on this host",
            rows[-1]["micropython"],
            ("work", "unit", "seconds", "highest_rate_hz", "heap_bytes"),
        )
        _print(
            "This host, in seconds",
            rows[-1]["host"],
            (
                "work",
                "data",
                "seconds",
                "beside",
                "beside_seconds",
                "ratio",
                "peak_bytes",
                "beside_peak_bytes",
                "heavy_imports",
            ),
        )


main()
