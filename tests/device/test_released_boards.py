"""What today's commands say to a board of the first release."""

import pytest

import sensorvet
from release.conftest import release, released_command  # noqa: F401
from release.programs import emulator
from sensorvet import DeviceError
from sensorvet.cli.info import _describe_board
from sensorvet.device.instrument.monitoring import warn_if_unfit
from support import GOLDEN, example


@pytest.mark.parametrize("release", ["f7f6785"], indirect=True)
def test_an_old_board_is_told_to_update_and_keeps_its_table(released_command):  # noqa: F811
    old = sensorvet.load_table(GOLDEN / "format1-arma-default.svt")
    with emulator(released_command("emulate", "twin")) as url, sensorvet.connect(url) as board:
        sensorvet.flash(old, board)
        warn_if_unfit(board, old)
        for too_new in (
            lambda: sensorvet.flash(example("arma")[0], board),
            lambda: sensorvet.record(board, 10),
            lambda: next(sensorvet.monitor(board)),
            lambda: sensorvet.erase(board),
        ):
            with pytest.raises(DeviceError, match="update the firmware"):
                too_new()
        assert board.holds(old)
        assert {"directory", "sensor"}.isdisjoint(_describe_board(board))
