"""`monitor`: the verdicts that a board makes of its own sensor, as they come."""

import logging
import time
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from sensorvet._core import lib
from sensorvet.arrays import Words
from sensorvet.detection.detector import Detector
from sensorvet.detection.registry import detector_for
from sensorvet.detection.verdict import Verdict
from sensorvet.device.channel_map import lacking_inputs, misfits
from sensorvet.device.instrument.adapter import adapter_of
from sensorvet.device.instrument.polling import check_count, warn_of_reset
from sensorvet.device.link.client import Board
from sensorvet.device.link.instrument import (
    DetectorState,
    RingReader,
    find_sensor,
    read_detector_state,
    read_results,
    read_sensor,
    read_table,
)
from sensorvet.device.sensor import Sensor
from sensorvet.device.targets import Target, connect
from sensorvet.errors import DeviceError, Refusal, TableError
from sensorvet.table import Table
from sensorvet.twin import status_text

POLL_SECONDS = 0.03

log = logging.getLogger(__name__)


def _why_not_judging(port: str, sensor: Sensor, status: int) -> str:
    if status == lib.SV_ERR_NO_TABLE:
        kinds = " or ".join(sensor.kinds)
        return f"{port} holds no {kinds} table for its sensor; store one with `sensorvet flash`"
    cause = {
        lib.SV_ERR_INPUT: "its table is for other channels, or another size of frame; "
        "train one on what `sensorvet record` saves",
        lib.SV_ERR_MEMORY: "it has too little RAM for its table, a sample and a result",
    }.get(status, status_text(status))
    return f"{port} is not judging its sensor: {cause}"


def _warn_of_misfits(port: str, sensor: Sensor, table: Table) -> None:
    for misfit in misfits(sensor, table):
        log.warning("the %s table does not fit the sensor of %s: %s", table.kind, port, misfit)


def warn_if_unfit(board: Board, table: Table) -> None:
    """Log why a table that was just stored will not judge the board's sensor as it should."""
    if (sensor := find_sensor(board)) and table.kind in sensor.kinds:
        _warn_of_misfits(board.port, sensor, table)
        if not (state := read_detector_state(board)).table_length:
            log.warning("%s", _why_not_judging(board.port, sensor, state.status))


def _needed_words(detector: Detector[Any]) -> int:
    """A repaired frame at the end of a result stays on the board: no UART could keep up with it."""
    layout = detector.record_type
    assert layout.names
    left = layout["repaired"].itemsize if layout.names[-1] == "repaired" else 0
    return (layout.itemsize - left) // 4


def _running_table(state: DetectorState) -> tuple[int, int]:
    return state.table_length, state.table_crc


class Monitor:
    """Iterating gives the verdicts from now on, across changes of table and resets.

    Args:
        board: has a sensor, and a table for it.
        table: saves reading the table from the board, if it is the one that runs there.
    """

    detector: Detector[Any]

    def __init__(self, board: Board, table: Table | None = None) -> None:
        self._board, self._table = board, table
        self.sensor = read_sensor(board)
        self._index, self._lost_verdicts = 0, 0
        # The samples up to the last verdict: as the board counts them, and from the first verdict.
        self._board_samples: int | None = None
        self._samples = 0
        self._follow_table()
        self._reader = self._from_now_on()

    def _from_now_on(self) -> RingReader:
        first = read_results(self._board, 0, 0, self._words)[1].produced
        return RingReader(self._board.port, 1 + self._words, first)

    def _follow_table(self, words: int = 0) -> None:
        board = self._board
        if (state := read_results(board, 0, 0, words)[0]).status == lib.SV_ERR_BUSY:
            board.stop()
            state = read_results(board, 0, 0, words)[0]
        if not state.table_length:
            raise DeviceError(_why_not_judging(board.port, self.sensor, state.status))
        table = self._table
        if not table or (len(table.data), table.crc) != _running_table(state):
            table = self._table = self._download(state)
        self._state, self.detector = state._replace(status=lib.SV_OK), detector_for(table)
        self._words = _needed_words(self.detector)
        self._adapter, self._lacking = adapter_of(self.sensor), lacking_inputs(self.sensor, table)
        _warn_of_misfits(board.port, self.sensor, table)

    def _download(self, state: DetectorState) -> Table:
        try:
            return Table(read_table(self._board, state.table_length))
        except TableError as error:
            raise DeviceError(f"cannot use the table of {self._board.port}: {error}") from error
        except Refusal as refusal:
            raise Refusal(
                f"{refusal}; give the file of the table with CRC {state.table_crc:08x} as --table",
                refusal.status,
            ) from None

    def _verdict(self, entry: Words) -> Verdict:
        """An entry is the board's count of samples, and the first words of a result."""
        words = np.zeros(self.detector.record_type.itemsize // 4, "<i4")
        words[: self._words] = entry[1:]
        (record,) = words.view(self.detector.record_type)
        verdict = self._adapter.verdict(self.sensor, self.detector, record, self._lacking)
        details = dict(verdict.details)
        length = details.get("stop", 1) - details.get("start", 0)
        before, self._board_samples = self._board_samples, int(entry[0])
        elapsed = length if before is None else (self._board_samples - before) % 2**32
        self._samples += elapsed
        if "stop" in details:
            details |= {"start": self._samples - length, "stop": self._samples}
        gaps = {"lost_verdicts": self._lost_verdicts, "lost_samples": elapsed - length}
        details |= {name: count for name, count in gaps.items() if count > 0}
        index = self._index + self._lost_verdicts
        self._index, self._lost_verdicts = index + 1, 0
        return replace(verdict, index=index, details=details)

    def _recover_from_reset(self, seconds: float) -> None:
        warn_of_reset(self._board)
        self.sensor = read_sensor(self._board)
        self._follow_table()
        self._reader = self._from_now_on()
        # The board counts from 0 again, as if the last verdict had come that long before.
        self._board_samples = -int(seconds * self.sensor.rate_hz) - 1

    def poll(self) -> list[Verdict]:
        """The verdicts that one request brings."""
        state, batch = read_results(self._board, *self._reader.position, self._words)
        if _running_table(state) != _running_table(self._state):
            before = self._state.table_crc
            self._follow_table(self._words)
            self._reader = RingReader(self._board.port, 1 + self._words, self._reader.next)
            if (crc := self._state.table_crc) != before:
                log.info("%s now runs the table with CRC %08x", self._board.port, crc)
            return []
        if state.status not in (lib.SV_OK, self._state.status):
            log.warning(
                "%s could not judge a %s: %s",
                self._board.port,
                self.sensor.unit,
                status_text(state.status),
            )
            self._state = state
        lost, entries = self._reader.take(batch)
        self._lost_verdicts += lost
        return [self._verdict(entry) for entry in entries]

    def __iter__(self) -> Iterator[Verdict]:
        judged_at = time.monotonic()
        while True:
            try:
                verdicts = self.poll()
            except Refusal as refusal:
                if refusal.status != lib.SV_ERR_ORDER:
                    raise
                self._recover_from_reset(time.monotonic() - judged_at)
                continue
            judged_at = time.monotonic() if verdicts else judged_at
            yield from verdicts
            if self._reader.caught_up:
                time.sleep(POLL_SECONDS)


def monitor(on: Target, count: int | None = None, table: Table | None = None) -> Iterator[Verdict]:
    """Yield the verdicts that a board makes of its own sensor, from the first iteration on.

    A verdict that follows a gap has `lost_verdicts` or `lost_samples` in its details.

    Args:
        on: the board. If it is an open one, it may be flashed between two verdicts.
        count: of verdicts; None for no end.
        table: the one that the board runs, which is otherwise read from the board.
    """
    check_count(count)
    with connect(on) as board:
        yield from islice(Monitor(board, table), count)
