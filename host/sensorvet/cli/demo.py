"""`demo`."""

from pathlib import Path
from typing import Annotated

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from typer import Exit, Option

from sensorvet import api
from sensorvet.cli.options import On
from sensorvet.cli.outputs import guard
from sensorvet.cli.verdicts import print_verdicts
from sensorvet.cli.verify import print_verification
from sensorvet.detection.demonstration import demonstration
from sensorvet.detection.registry import detector_for
from sensorvet.device import emulators
from sensorvet.device.flashing import flash
from sensorvet.device.instrument.emulation import emulate
from sensorvet.device.instrument.monitoring import monitor
from sensorvet.device.targets import connect
from sensorvet.device.verification import verify
from sensorvet.errors import InputError
from sensorvet.recordings.signals import Signals
from sensorvet.table.kinds import KINDS

# The emulated sensor runs this much faster than life, so that nobody waits a minute for it.
SPEED = 30
RECORDED_SAMPLES = 6000
# A loop's seam is sought among the last samples, as the stretch most like its first few.
SEAM_SEARCH_SAMPLES, SEAM_SAMPLES = 300, 20


def _one_loop(force: Signals) -> Signals:
    """Cut where the last stride meets the first, so that playing it in a loop makes no step."""
    samples = force.samples
    stretches = sliding_window_view(samples[-SEAM_SEARCH_SAMPLES:, 0], SEAM_SAMPLES)
    seam = int(np.square(stretches - samples[:SEAM_SAMPLES, 0]).sum(axis=1).argmin())
    return force.holding(samples[: len(samples) - SEAM_SEARCH_SAMPLES + seam])


def _show_an_instrument(on: str) -> None:
    # Here, so that listing the commands loads no detector.
    from sensorvet import arma

    print(f"An instrument: {on}, whose sensor plays synthetic gait {SPEED} times as fast as life")
    with emulate(on, _one_loop(arma.simulate(300, seed=1)), speed=SPEED) as port:
        good = api.record(port, RECORDED_SAMPLES)
    assert isinstance(good, Signals)
    print(f"  record:  {len(good.samples):,} samples of {good.names[0]}, at {good.rate_hz:g} Hz")
    table = arma.train(good)
    print(f"  train:   an arma table of {len(table.data):,} bytes")
    _, failing, story = demonstration("arma")
    with (
        emulate(on, _one_loop(failing), speed=SPEED) as port,
        connect(port) as board,
    ):
        flash(table, board)
        print(f"  flash:   to a board whose sensor plays, in a loop, {story}")
        print("  monitor: the board's own verdicts, from wherever the loop has got to")
        print_verdicts(detector_for(table), monitor(board, 5, table), brief=True)
    print()


def demo(
    on: On = "twin",
    report: Annotated[Path, Option(metavar="OUT.html", help="The page of pictures.")] = Path(
        "sensorvet-demo.html"
    ),
) -> None:
    """Train, flash, check and verify each kind on synthetic data, and then record and monitor a
    sensor. Needs no board and no files."""
    if not emulators.is_emulator(on):
        raise InputError("the demo replaces a board's tables, so it runs on emulators only")
    guard([report], [])
    checked, passed = [], True
    with connect(on) as board:
        for kind in KINDS:
            table, recording, story = demonstration(kind)
            print(f"Synthetic {story}")
            flash(table, board)
            print(f"  trained, and flashed to {on}: {kind}, {len(table.data):,} bytes")
            verdicts = api.check(table, recording, board)
            print_verdicts(detector_for(table), verdicts, brief=True)
            result = verify(table, on=board)
            print(end="  ")
            print_verification(on, result)
            print()
            passed &= result.passed
            checked.append(api.Checked(f"Synthetic {story}", table, recording, verdicts))
    _show_an_instrument(on)
    api.report(checked, report, "sensorvet demo")
    print(f"The pictures are in {report.resolve()}")
    raise Exit(0 if passed else 1)
