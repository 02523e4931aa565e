"""What `record` and `monitor` share, as they ask a board for news again and again."""

import logging

from sensorvet.device.link.client import Board
from sensorvet.errors import InputError

log = logging.getLogger(__name__)


def check_count(count: int | None) -> None:
    if count is not None and count < 1:
        raise InputError("--count is at least 1")


def warn_of_reset(board: Board) -> None:
    log.warning("%s was reset; the length of the gap is by this computer's clock", board.port)
