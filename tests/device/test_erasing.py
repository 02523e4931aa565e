"""ERASE and STORE on every implementation, and what `info` and `flash` make of a board's state."""

from contextlib import contextmanager

import pytest
from sensorvet._core import lib

import sensorvet
from sensorvet import Board, DeviceError, InputError
from sensorvet.cli.info import _describe_board
from sensorvet.device import emulators
from sensorvet.device.emulators.twin_board import TwinBoard
from sensorvet.device.link.erase_request import erase_request
from sensorvet.device.link.protocol import REPLY_FLAG, Command
from sensorvet.errors import Refusal
from sensorvet.table import pack
from support import GOLDEN, cli

KEY = bytes(range(32))
ARMA, PAPER, PCA = (
    sensorvet.load_table(GOLDEN / f"format1-{name}.svt")
    for name in ("arma-default", "arma-paper", "pca-default")
)


@contextmanager
def served(name, need, key=None):
    need(*["micropython"] * (name == "micropython"))
    with emulators.serve(name, key) as url, sensorvet.connect(url) as board:
        yield board


def refusal_of(board, request):
    with pytest.raises(Refusal) as refused:
        board._exchange.request(Command.ERASE, request)
    return refused.value.status


@pytest.mark.parametrize("name", ["twin", "micropython"])
def test_erasing_frees_a_kind_with_its_previous_table(name, need):
    with served(name, need) as board:
        assert sensorvet.erase(board) == []
        for table in (ARMA, PAPER, PCA):
            board.store(table)
        with pytest.raises(InputError, match=r"name the kind, or give --all.*arma, pca"):
            sensorvet.erase(board)
        board.start("arma")
        assert (sensorvet.erase(board, "bis"), sensorvet.erase(board, "arma")) == ([], ["arma"])
        with pytest.raises(DeviceError, match="out of order"):
            board.run(ARMA.words("test")[:1] * 0)
        board.reset()
        assert list(board.tables()) == ["pca"]
        board.store(ARMA)
        assert board.tables()["arma"].previous_crc is None
        assert sensorvet.erase(board, everything=True) == ["arma", "pca"]
        assert board.tables() == {}


@pytest.mark.parametrize("name", ["twin", "micropython"])
def test_a_keyed_board_erases_once_for_each_signed_request(name, need, monkeypatch):
    monkeypatch.delenv("SENSORVET_KEY", raising=False)
    signed = sensorvet.sign(ARMA, KEY, 7)
    with served(name, need, KEY) as board:
        board.store(signed)
        with pytest.raises(InputError, match="is keyed; give the key"):
            sensorvet.erase(board)
        with pytest.raises(DeviceError, match="not its key"):
            sensorvet.erase(board, key=bytes(32))
        state = board.store_state()
        now, number = state.generation, state.serial_number
        for request, status in (
            (erase_request("arma", now, number, None), lib.SV_ERR_SIGNATURE),
            (erase_request("arma", now + 1, number, KEY), lib.SV_ERR_ORDER),
            (erase_request("arma", now, number + 1, KEY), lib.SV_ERR_ORDER),
            (erase_request("arma", now, number, KEY)[:-4], lib.SV_ERR_REQUEST),
            (pack(4, 0, {"ERAS": bytes(12)}), lib.SV_ERR_REQUEST),
            (pack(0, 0, {"ERAS": b"\x09" + bytes(11)}), lib.SV_ERR_REQUEST),
            (b"", lib.SV_ERR_REQUEST),
        ):
            assert (refusal_of(board, request), board.holds(signed)) == (status, True)

        recorded = erase_request("arma", now, number, KEY)
        board._exchange.request(Command.ERASE, recorded)
        assert (board.tables(), board.store_state().versions["arma"]) == ({}, 7)
        with pytest.raises(DeviceError, match="version is lower"):
            board.store(sensorvet.sign(ARMA, KEY, 6))
        board.store(signed)
        board.reset()
        assert (refusal_of(board, recorded), board.holds(signed)) == (lib.SV_ERR_ORDER, True)


def test_an_erase_whose_reply_a_reset_swallowed():
    class Resetting(TwinBoard):
        resets = 1

        def read(self, seconds):
            reply = super().read(seconds)
            if self.resets and reply[2:3] == bytes([REPLY_FLAG | Command.ERASE]):
                self.resets, reply = 0, b""
                self.reset()
            return reply

    (board := Board(twin := Resetting(), "twin")).store(ARMA)
    assert (sensorvet.erase(board), twin.resets, board.tables()) == (["arma"], 0, {})


def test_the_command(tmp_path):
    (key_file := tmp_path / "key.hex").write_text(KEY.hex())
    with emulators.serve("twin", KEY) as url:
        sensorvet.flash(sensorvet.sign(ARMA, KEY, 3), url)
        done = cli("erase", "arma", "--on", url, "--key-file", key_file)
        assert (done.returncode, done.stdout) == (0, f"{url}: erased the arma table\n")
        with sensorvet.connect(url) as board:
            described = _describe_board(board)
    assert (described["tables"], described["versions"]) == ({}, {"arma": 3})


def test_info_reports_a_damaged_directory(caplog):
    (board := Board(twin := TwinBoard(), "twin")).store(ARMA)
    assert _describe_board(board)["directory"] == "ok"
    twin.flash.memory[10] ^= 1
    assert _describe_board(board)["directory"] == "damaged"
    assert "directory was damaged" in caplog.text
    assert board.holds(ARMA)
    board.store(PAPER)
    assert _describe_board(board)["directory"] == "ok"


def test_a_refusal_names_its_cause_and_the_board_keeps_its_table():
    from sensorvet.device.emulators.twin_board import NorFlash

    board = Board(TwinBoard(NorFlash(1024, 16), work_bytes=1200), "small")
    board.store(PAPER)
    for table, message in (
        (PCA, r"not enough RAM; this table needs about [\d,]+ bytes.*work memory is 1,200"),
        (ARMA.with_sections({"note": bytes(20_000)}), r"not enough free flash.*sensorvet erase"),
    ):
        with pytest.raises(DeviceError, match=message):
            board.store(table)
        assert list(board.tables()) == ["arma"]
        assert board.holds(PAPER)
