"""Running a board's detector on input that the host sends."""

import logging
from collections.abc import Callable

from sensorvet._core import lib
from sensorvet.device.link.exchange import Exchange
from sensorvet.device.link.protocol import WORD, Command
from sensorvet.device.link.transfer import FIRST_PIECE, SMALLEST_PIECE, Transfer
from sensorvet.errors import DeviceError, Refusal
from sensorvet.table.kinds import KINDS

# So much input is kept, to rebuild the detector's state if the board resets.
KEPT_BYTES = 4 << 20
MOST_RESETS = 5

log = logging.getLogger(__name__)


class Replay:
    """Starts the stored table of a kind. It goes on after a reset that made the port vanish."""

    def __init__(
        self,
        exchange: Exchange,
        transfer: Transfer,
        kind: str,
        malformed: Callable[[], DeviceError],
    ) -> None:
        self._exchange, self._transfer, self._kind = exchange, transfer, kind
        self._malformed = malformed
        self._kept: list[bytes] = []
        self._sent_bytes, self._resets = 0, 0
        self._start()

    def _start(self) -> None:
        self._exchange.request(Command.START, WORD.pack(KINDS[self._kind]))
        self._reopenings = self._exchange.reopenings

    def _run_once(self, block: bytes) -> bytes:
        # RUN cannot be sent again in shorter pieces, so it and its reply are short from the start.
        head = max(len(block) - SMALLEST_PIECE, 0)
        if head:
            for _ in self._transfer.send(Command.INPUT, block[:head], WORD.size):
                pass
        reply = self._exchange.request(
            Command.RUN,
            WORD.pack(head // WORD.size) + block[head:],
            min(FIRST_PIECE, self._transfer.receiving.size),
        )
        # Each reply begins with the count of all the output's words.
        size, output = WORD.size * int.from_bytes(reply[: WORD.size], "little"), reply[WORD.size :]
        while len(output) < size:
            reply = self._transfer.fetch(Command.OUTPUT, WORD.pack(len(output) // WORD.size))
            if not (more := reply[WORD.size :]):
                break
            output += more
        if len(output) != size:
            raise self._malformed()
        return output

    def _can_recover_from(self, refusal: Refusal) -> bool:
        # Without a vanished port, the cause may as well be that the table has changed.
        was_reset = self._exchange.reopenings != self._reopenings
        return (
            refusal.status == lib.SV_ERR_ORDER
            and was_reset
            and self._resets < MOST_RESETS
            and self._sent_bytes <= KEPT_BYTES
        )

    def run(self, block: bytes) -> bytes:
        earlier: list[bytes] = []
        while True:
            try:
                output = [self._run_once(each) for each in (*earlier, block)][-1]
                break
            except Refusal as refusal:
                if not self._can_recover_from(refusal):
                    raise
            log.info("%s was reset; sending it the input so far again", self._exchange.name)
            self._resets, earlier = self._resets + 1, self._kept
            self._start()
        # Each sweep is judged by itself.
        if self._kind != "bis" and self._sent_bytes <= KEPT_BYTES:
            self._kept.append(block)
            self._sent_bytes += len(block)
        return output
