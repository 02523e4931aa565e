"""`demo`."""

from collections import Counter

from typer import Exit

import sensorvet
from sensorvet import bis, emulators
from sensorvet.cli.console import print_grid
from sensorvet.cli.options import On
from sensorvet.cli.verify import print_verification


def demo(on: On = "twin") -> None:
    """Train, flash, check and verify on synthetic spectra. Needs no board and no data."""
    if not emulators.is_emulator(on):
        raise sensorvet.InputError(
            "the demo replaces a board's table, so it runs on emulators only"
        )
    print("All spectra here are synthetic: Cole tissue with stray capacitance, delay and noise.")
    table = bis.train(bis.simulate(per_class=60, seed=1), credit="synthetic spectra")
    print(f"1. Trained on {table.meta['sweeps']} sweeps and quantized: {len(table.data)} bytes.")
    unseen = {series.name: series.sweeps for series in bis.simulate(per_class=20, seed=2)}
    grid = unseen["synthetic clean"][0].frequency_hz
    unseen["synthetic resistor"] = bis.sweeps(grid, [470.0] * len(grid))
    with sensorvet.connect(on) as board:
        sensorvet.flash(table, board)
        print(f"2. Flashed to {on} over the link protocol: CRC {board.tables()['bis'].crc:08x}.")
        print(f"3. Checked new sweeps on {on}:")
        columns = (*table.labels, "unknown")
        rows: list[tuple[object, ...]] = [("true \\ said", *columns)]
        for name, sweeps in unseen.items():
            said = Counter(verdict.label for verdict in sensorvet.check(table, sweeps, board))
            rows.append((name, *(said[label] for label in columns)))
        print_grid(rows)
        print("4. Verified those, and extreme and random inputs:")
        result = sensorvet.verify(table, unseen, on=board)
        print_verification(on, result)
    raise Exit(0 if result.passed else 1)
