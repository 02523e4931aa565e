"""Timing the host tool against plain scipy and scikit-learn."""

import logging
import subprocess
import sys
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

import sensorvet
from benchmark import release
from sensorvet import arma, bis
from sensorvet.arrays import Floats
from sensorvet.bis.cole import Cole
from sensorvet.bis.paper.features import analyse
from sensorvet.bis.screen import Limits
from sensorvet.table.kinds import METHODS

LDA_FITS = 2000
Row = dict[str, Any]


def _seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def _mean_seconds(work: Callable[[], object], count: int) -> float:
    """A short run may fall between two garbage collections, which a long one cannot."""
    return _seconds(lambda: [work() for _ in range(count)]) / count


def _row(work: str, seconds: float, beside: str, theirs: float) -> Row:
    return {
        "work": work,
        "seconds": seconds,
        "beside": beside,
        "beside_seconds": theirs,
        "ratio": seconds / theirs,
    }


def _scipy_fit(sweep: bis.Sweep) -> Floats:
    def residuals(guess: Floats) -> Floats:
        cole = Cole(guess[0], guess[1], float(np.exp(guess[2])), guess[3])
        return (cole.at(sweep.frequency_hz) - sweep.impedance).view(float)

    start = [sweep.impedance.real[0], sweep.impedance.real[-1], np.log(5e4), 0.7]
    with np.errstate(all="ignore"):
        return least_squares(residuals, start).x


def _checking(series: Sequence[bis.Series]) -> Row:
    sweeps, labels = zip(
        *[(sweep, each.label) for each in series for sweep in each.sweeps][::4], strict=True
    )
    table = sensorvet.load_table("builtin:bis")
    lda = LinearDiscriminantAnalysis().fit([_scipy_fit(sweep) for sweep in sweeps], labels)
    theirs = _seconds(lambda: [lda.predict([_scipy_fit(sweep)]) for sweep in sweeps], 1)
    ours = _seconds(lambda: sensorvet.check(table, sweeps))
    return _row(
        f"check {len(sweeps)} spectra", ours, "scipy fit and scikit-learn prediction", theirs
    )


def _training(series: Sequence[bis.Series]) -> Iterator[Row]:
    features = np.array(
        [analyse(sweep, Limits(1e6)).features for each in series for sweep in each.sweeps]
    )
    labels = [each.label for each in series for _ in each.sweeps]
    theirs = _seconds(
        lambda: [LinearDiscriminantAnalysis().fit(features, labels) for _ in range(LDA_FITS)], 1
    )
    for method in METHODS:
        ours = _seconds(partial(bis.train, series, method), 1)
        yield _row(f"train bis, {method}", ours, f"{LDA_FITS:,} scikit-learn LDA fits", theirs)


def _growth(folder: Path) -> Iterator[Row]:
    table, force = arma.train(arma.simulate()), arma.simulate(600).samples[:, 0]
    lines, seconds, peaks = "".join(f"{value}\n" for value in force), [], []
    for times in (1, 10):
        (path := folder / f"{times}.csv").write_text("force\n" + lines * times)

        def check(path: Path = path) -> None:
            for _ in sensorvet.stream(table, sensorvet.read(table, path)):
                pass

        seconds.append(_mean_seconds(check, 10 // times))
        tracemalloc.start()
        check()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    memory = {"peak_bytes": peaks[1], "beside_peak_bytes": peaks[0]}
    yield _row("check 600,000 samples of CSV", seconds[1], "60,000", seconds[0]) | memory
    spectra, sweeps = (
        sensorvet.load_table("builtin:bis"),
        [s for each in bis.simulate(100) for s in each.sweeps],
    )
    few, many = (
        _mean_seconds(partial(sensorvet.check, spectra, sweeps * n), 10 // n) for n in (1, 10)
    )
    yield _row(f"check {10 * len(sweeps):,} spectra", many, f"{len(sweeps)}", few)


def _whole_commands(survey: Path, folder: Path) -> Iterator[Row]:
    """The release cannot read NHANES, so both get its whole sweeps as complex columns."""
    sweeps = [each for each in bis.read_sweeps(survey) if np.isfinite(each.impedance).all()]

    def check(count: int, environment: dict[str, str] | None = None, repeats: int = 3) -> float:
        columns = [each.impedance for each in islice(cycle(sweeps), count)]
        lines = [",".join(["frequency_hz", *(f"sweep{number}" for number in range(count))])]
        for hertz, row in zip(sweeps[0].frequency_hz, np.transpose(columns), strict=True):
            lines.append(",".join([f"{hertz:g}", *(f"{ohms:.7g}" for ohms in row)]))
        (path := folder / "sweeps.csv").write_text("\n".join(lines))
        command = [sys.executable, "-m", "sensorvet", "check", "builtin:bis", str(path), "--json"]

        def run() -> None:
            done = subprocess.run(command, env=environment, capture_output=True, text=True)
            if done.stdout.count("\n") != count:
                raise SystemExit(f"check did not judge {count} sweeps:\n{done.stderr}")

        return _seconds(run, repeats)

    work, ours = "`check builtin:bis --json` on {:,} NHANES sweeps, whole process", check(5000)
    if release.is_in_history():
        (source := folder / "release").mkdir()
        release.build(source)
        theirs = check(5000, release.environment(source), 2)
        yield _row(work.format(5000), ours, f"the first release, {release.COMMIT}", theirs)
    yield _row(work.format(50_000), check(50_000), "5,000", ours)


def _help() -> Row:
    command = [sys.executable, "-X", "importtime", "-m", "sensorvet", "--help"]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    heavy = sorted(
        {"scipy", "matplotlib"} & {line.split("|")[-1].strip() for line in log.splitlines()}
    )
    return {
        "work": "--help",
        "seconds": _seconds(lambda: subprocess.run(command, capture_output=True)),
        "heavy_imports": heavy,
    }


def measure(data: Path | None) -> Iterator[Row]:
    logging.disable(logging.WARNING)
    series = bis.read_labelled(data / "bis" / "labelled") if data else bis.simulate(180)
    for row in (_checking(series), *_training(series)):
        yield row | {"data": "real" if data else "synthetic"}
    with TemporaryDirectory() as folder:
        yield from _growth(Path(folder))
        if data:
            for row in _whole_commands(data / "bis/nhanes/BIX_B.csv.xz", Path(folder)):
                yield row | {"data": "real"}
    yield _help()
