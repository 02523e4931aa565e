"""Bulk data in pieces, as long as the line and the board's receive buffer let through."""

from collections import deque
from collections.abc import Iterator

from sensorvet._core import lib
from sensorvet.device.link.exchange import NOISE_ADVICE, Exchange
from sensorvet.device.link.protocol import WORD, Command, ResultsReply
from sensorvet.errors import DeviceError, Refusal

# Pieces are in bytes. With its header, the smallest fits a receive buffer of 64 bytes.
SMALLEST_PIECE = 28
FIRST_PIECE = 124
GROWTH = 16
# A piece is repeated this often before a shorter one takes its place.
TRIES = 2
# A length that failed is tried again after this many pieces have gone through at once.
CLEAN_PIECES = 32
# A piece takes about 2 tries if 1% of bytes are damaged, and about 6 if 3% are.
HOPELESS_TRIES = 4.2
JUDGED_PIECES = 24


def _whole_words(size: int) -> int:
    return size - size % WORD.size


class PieceSize:
    """Grows while pieces get through, halves when they do not, and remembers where that was."""

    def __init__(self, first: int, smallest: int, largest: int) -> None:
        self._smallest, self._largest = min(smallest, largest), largest
        self._ceiling, self._clean = largest, 0
        self.size = min(first, largest)

    def passed(self, repeats: int) -> None:
        if repeats:
            self.failed()
            return
        self._clean += 1
        if self._clean >= CLEAN_PIECES:
            self._ceiling = self._largest
        self.size = min(self.size + GROWTH, self._ceiling)

    def failed(self) -> None:
        self._ceiling, self._clean = max(self.size - GROWTH, self._smallest), 0
        self.size = max(_whole_words(self.size // 2), self._smallest)


class Transfer:
    """`payload_limit` is the board's, in bytes."""

    def __init__(self, exchange: Exchange, payload_limit: int) -> None:
        self._exchange = exchange
        largest = _whole_words(payload_limit)
        self.sending = PieceSize(FIRST_PIECE, SMALLEST_PIECE, largest - WORD.size)
        # A reply's limit includes what comes before its data, of which RESULTS has the most.
        self.receiving = PieceSize(largest, SMALLEST_PIECE + ResultsReply.size(), largest)
        self._tries: deque[int] = deque(maxlen=JUDGED_PIECES)

    def _give_up_on_noise(self, repeats: int) -> None:
        self._tries.append(1 + repeats)
        # The worst is left out, since it may have been a reset or a stall.
        mean = (sum(self._tries) - max(self._tries)) / (JUDGED_PIECES - 1)
        if mean > HOPELESS_TRIES:
            self._tries.clear()
            raise DeviceError(
                f"{self._exchange.name} loses {1 - 1 / mean:.0%} of the shortest frames: "
                f"{NOISE_ADVICE}"
            )

    def send(self, command: Command, data: bytes, offset_unit: int) -> Iterator[None]:
        """Sends the data in order, and yields after each piece. Offsets count `offset_unit` bytes.

        A piece that got no reply may have arrived. The board takes the next one at its own offset
        only, so trying each offset that it could have reached finds the true one.
        """
        offsets, repeats = [0], 0
        while True:
            at = offsets[0]
            piece = data[at : at + self.sending.size]
            try:
                reply = self._exchange.attempt(
                    command, WORD.pack(at // offset_unit) + piece, 0, TRIES
                )
            except Refusal as refusal:
                offsets.remove(at)
                repeats += self._exchange.repeats
                if refusal.status != lib.SV_ERR_ORDER or not offsets:
                    raise
                continue
            if reply is None:
                offsets = sorted({*offsets, at + len(piece)})
                self.sending.failed()
                continue
            self.sending.passed(self._exchange.repeats)
            self._give_up_on_noise(repeats + self._exchange.repeats)
            repeats = 0
            yield
            if at + len(piece) == len(data):
                return
            offsets = [at + len(piece)]

    def fetch(self, command: Command, payload: bytes) -> bytes:
        """The reply to a request that changes nothing, with as much data as the line carries."""
        while (
            reply := self._exchange.attempt(command, payload, self.receiving.size, TRIES)
        ) is None:
            self.receiving.failed()
        self.receiving.passed(self._exchange.repeats)
        return reply
