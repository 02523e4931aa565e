"""What `train` and `evaluate` do alike for every kind."""

import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from sensorvet.cli.console import print_grid, print_json
from sensorvet.formats.binary.files import wfdb_header
from sensorvet.recordings.files import check_output, write_output
from sensorvet.recordings.matching import listed
from sensorvet.reports.parts import Curves, Grid, Part, percent
from sensorvet.table import Table

BAR_WIDTH = 25
FIGURES = ("alarms", "float_alarms", "hits", "float_hits", "others_blamed", "float_agreement")

log = logging.getLogger(__name__)


def guard(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace an input."""
    taken = list(filter(None, inputs))
    for header in filter(None, map(wfdb_header, taken[:])):
        taken += [header.with_suffix(suffix) for suffix in (".hea", ".dat", ".mat", ".xyz")]
    for output in filter(None, outputs):
        check_output(output, taken)
        taken.append(output)


def save(table: Table, output: Path) -> None:
    table.save(output)
    holds = f"for {listed(table.sensors)}" if table.sensors else f"classes {listed(table.labels)}"
    log.info("wrote %s: %d bytes, %s", output, len(table.data), holds)


def _print_curves(curves: Curves) -> None:
    def bar(share: float) -> str:
        return f"{percent(share):>6} {'#' * round(BAR_WIDTH * share):.<{BAR_WIDTH}}"

    points = zip(curves.x, *curves.series.values(), strict=True)
    print_grid([(curves.axis, *curves.series), *((x, *map(bar, shares)) for x, *shares in points)])


def present(
    title: str,
    figures: Mapping[str, Any],
    parts: Sequence[Part],
    as_json: bool,
    report: Path | None,
) -> None:
    if report:
        from sensorvet.reports import page

        write_output(report, page.render(title, page.sections(parts)))
    if as_json:
        print_json(figures)
        return
    for part in parts:
        print(part.title)
        print_grid(part.rows) if isinstance(part, Grid) else _print_curves(part)
        print()


def trial_parts(figures: Mapping[str, Any]) -> Iterator[Part]:
    """For the figures of `trials.summary`."""
    pooled, recordings = figures["pooled"], figures["recordings"]
    header = ("", "windows", *(name.replace("_", " ") for name in FIGURES))
    rows = [
        (c, r["windows"], *(percent(r.get(name)) for name in FIGURES)) for c, r in pooled.items()
    ]
    yield Grid("Synthetic faults in the second halves; fixed point unless float", [header, *rows])
    first = list(pooled)[:5]
    rows = [
        (Path(name).name, *(percent(rates[c].get("hits", rates[c].get("alarms"))) for c in first))
        for name, rates in recordings.items()
    ]
    alarms = (
        f"median {percent(figures['median_alarms'])}, highest {percent(figures['highest_alarms'])}"
    )
    yield Grid(f"By recording; alarms when untouched: {alarms}", [("", *first), *rows])
    yield Curves("Hits against SNR", "SNR (dB)", figures["snr_db"], figures["curves"])
