"""Every layout and instrument's file that holds EIT frames. The tests write their own."""

import json
import logging
import struct

import numpy as np
import pytest
from scipy.io import savemat

import sensorvet
from sensorvet import InputError, ReadOptions, eit
from sensorvet.compat.formats.inspectors import describe_frames, holds_frames
from sensorvet.eit import simulation
from support import cli

RING, SWISSTOM = eit.Ring(), eit.Ring(32, 4)
FRAMES = eit.simulate(frames=6)
PATIENT = "Müller, Erika"
DELAY = np.exp(-1.1j)


@pytest.fixture(autouse=True)
def notices(caplog):
    caplog.set_level(logging.INFO, "sensorvet")


def read(path, **options):
    return eit.read_frames(path, ReadOptions(**options)).samples


def square(frames, ring=RING, from_drive=False):
    """With large voltages on the driven pairs."""
    full = np.full((len(frames), ring.electrodes**2), np.abs(frames).max() * 5)
    full[:, ring.pairs[:, 0] * ring.electrodes + ring.offsets if from_drive else ring.in_square] = (
        frames
    )
    return full


LAYOUTS = {
    "from-drive": lambda x: x,
    "from-zero": lambda x: x[:, RING.in_square.argsort()],
    "from-zero square": square,
    "from-drive square": lambda x: square(x, from_drive=True),
    "padded square": lambda x: np.pad(x, [(0, 0), (0, 48)], constant_values=3),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("open_electrode", [False, True])
def test_the_voltages_show_their_order(layout, open_electrode, tmp_path, caplog):
    frames = np.abs(FRAMES) * np.exp(np.cos(2 * np.pi * RING.pairs / 16).sum(axis=1) / 2)
    if open_electrode:
        frames = simulation.opened(RING, frames, 5, np.random.default_rng(0))
    np.savetxt(tmp_path / "x.csv", LAYOUTS[layout](frames), delimiter=",")
    savemat(tmp_path / "x.mat", {"vv": LAYOUTS[layout](frames).T})
    np.save(tmp_path / "x.npy", LAYOUTS[layout](frames).T)
    for name in ("x.csv", "x.mat", "x.npy"):
        assert np.array_equal(read(tmp_path / name), frames)
    assert "do not show" not in caplog.text
    if layout not in ("from-drive", "from-zero square"):
        assert f"--frame-order {layout.split()[0]}" in caplog.text


def test_an_order_in_doubt_is_a_message_and_an_option_settles_it(tmp_path, caplog):
    values = np.random.default_rng(0).uniform(1, 2, (3, 256))
    np.save(tmp_path / "x.npy", values)
    assert np.array_equal(read(tmp_path / "x.npy"), values[:, RING.in_square])
    assert "do not show their order" in caplog.text
    caplog.clear()
    assert np.array_equal(read(tmp_path / "x.npy", frame_order="padded"), values[:, :208])
    assert not caplog.text


def test_signs_that_suit_another_skip_are_a_message(tmp_path, caplog):
    np.save(tmp_path / "x.npy", eit.simulate(eit.Ring(16, 3), 5))
    eit.read_frames(tmp_path / "x.npy", skip=3)
    assert not caplog.text
    eit.read_frames(tmp_path / "x.npy")
    assert "do not suit skip 0" in caplog.text


def test_complex_voltages_keep_their_signs(tmp_path):
    frames = simulation.swapped(RING, FRAMES, 4, 5)
    np.save(tmp_path / "x.npy", (frames * DELAY).astype("c8"))
    savemat(tmp_path / "x.mat", {"v": (frames * DELAY).T})
    for name in ("x.npy", "x.mat"):
        assert read(tmp_path / name) == pytest.approx(frames, rel=1e-5)


def test_text_with_a_pandas_header_or_openeit_labels(tmp_path):
    lines = [", ".join(f"{value:.9g}" for value in frame) for frame in FRAMES]
    (tmp_path / "pandas.csv").write_text("\n".join([",".join(map(str, range(208))), *lines]))
    log = [lines[0][700:], *(f"magnitudes: {line}," for line in lines)]
    (tmp_path / "openeit.txt").write_text("\n".join(log) + "\n")
    for name in ("pandas.csv", "openeit.txt"):
        assert read(tmp_path / name) == pytest.approx(FRAMES)


@pytest.mark.slow
def test_opposite_drive_is_read_and_the_wrong_table_says_which_to_make(tmp_path):
    np.savetxt(
        path := tmp_path / "x.csv", np.abs(eit.simulate(eit.Ring(16, 7, 0), 30)), delimiter=","
    )
    assert "--skip 7 --measure-skip 0" in cli("check", "builtin:eit16", path).stderr
    assert (
        cli("train", "eit", "--skip", 7, "--measure-skip", 0, "-o", tmp_path / "t.svt").returncode
        == 0
    )
    assert cli("check", tmp_path / "t.svt", path).returncode == 0
    info = sensorvet.info(eit.train(eit.read_frames(path)))
    assert (info["skip"], info["measure_skip"], info["values_in_a_frame"]) == (7, 0, 192)
    with pytest.raises(InputError, match="same skip"):
        eit.train((), "paper", skip=7, measure_skip=0)


def test_a_swisstom_export_lacks_the_pairs_beside_the_drive(tmp_path):
    frames = eit.simulate(SWISSTOM, 30)
    frames[20:] = simulation.with_noise(SWISSTOM, frames, [7], -10, np.random.default_rng(0))[20:]
    measured = ~np.isin(np.minimum(SWISSTOM.offsets, 32 - SWISSTOM.offsets), (1, 4, 6))
    savemat(
        tmp_path / "x.mat",
        {"vv": square(frames, SWISSTOM)[:, np.sort(SWISSTOM.in_square[measured])].T},
    )
    table = sensorvet.load_table("builtin:eit32")
    recording = sensorvet.read(table, tmp_path / "x.mat")
    assert np.array_equal(recording.samples, frames * measured)
    assert [each.sensors for each in sensorvet.check(table, recording)] == [()] * 20 + [("8",)] * 10


def draeger(frames, number=51, size=5495):
    header = (
        f"***\r\n---Draeger EIT-Software V1.20---\r\nName: {PATIENT}\r\nFramerate [Hz]:    20\r\n"
    )
    body = b"".join(
        (bytes(8) + frame.astype("<f8").tobytes()).ljust(size, b"\1") for frame in frames
    )
    return struct.pack("<ii", number, len(header)) + header.encode("latin-1") + body


def swisstom(frames, version, ring=SWISSTOM):
    counts = square(frames * 1e7, ring) * DELAY
    payloads = [
        bytes(328) + np.rint(each.view(float)).astype("<i4").tobytes() + bytes(32)
        for each in counts
    ]
    name = PATIENT.encode("utf-16-le")
    if version == 3:
        records = (struct.pack(">qi", 50 * n, len(each)) + each for n, each in enumerate(payloads))
        return (struct.pack(">i", 3) + bytes(60) + name).ljust(2264, b"\0") + b"".join(records)
    header = (struct.pack("<ii", 4, 2672) + name).ljust(2444, b"\0") + struct.pack(
        "<hxxh", ring.skip, 32
    )
    event = struct.pack("<qii", 0, 1, len(name)) + name
    records = (struct.pack("<qii", 50 * n, 0, len(each)) + each for n, each in enumerate(payloads))
    return header.ljust(2672, b"\0") + event.join(records)


def sciospec(folder, ring, count, mode=1):
    """Returns the potentials of a disc, by frame, injection and channel."""
    folder.mkdir()
    (folder / "setup.setUp").write_text(f"Name: {PATIENT}\nMeasureMode: {mode}\n")
    places, step = np.exp(2j * np.pi * np.arange(16) / 16), ring.skip + 1
    source = -np.log(np.abs(places[:, None] - places) + 1e-3 * np.eye(16))
    potentials = (source - np.roll(source, -step, axis=0)) * np.linspace(1, 1.01, count)[
        :, None, None
    ]
    for number, frame in enumerate(potentials, 1):
        lines = ["15", "2", PATIENT, *["1"] * 6, "20.0", "0", "1", "1", str(mode), "1"]
        for drive, row in enumerate(np.pad(frame * DELAY, [(0, 0), (0, 16)])):
            values = "\t".join(map(str, row.view(float)))
            lines += [f"{drive + 1} {(drive + step) % 16 + 1}", values, values.replace("1", "2")]
        (folder / f"setup_{number}.eit").write_text("\n".join(lines) + "\n")
    return potentials


@pytest.mark.parametrize(("number", "size"), [(51, 5495), (31, 4112), (32, 3200)])
def test_draeger(number, size, tmp_path, caplog):
    (path := tmp_path / "x.eit").write_bytes(draeger(FRAMES, number, size)[:-100])
    frames = eit.read_frames(path)
    assert np.array_equal(frames.samples, FRAMES[:-1])
    assert frames.rate_hz == 20
    assert "no whole frame" in caplog.text
    assert ("untested" in caplog.text) == (number != 51)


@pytest.mark.parametrize(("version", "skip"), [(3, 4), (4, 4), (4, 0), (3, 8)])
def test_swisstom(version, skip, tmp_path):
    ring = eit.Ring(32, skip)
    frames = eit.simulate(ring, 4)
    (path := tmp_path / "x.eit").write_bytes(swisstom(frames, version, ring))
    assert read(path) == pytest.approx(frames * 1e7, abs=1)
    found = describe_frames(path, ReadOptions())
    assert (found["electrodes"], found["skip"], found["rate_hz"]) == (32, skip, 20)
    with pytest.raises(InputError, match="builtin:eit32" if skip == 4 else f"--skip {skip}"):
        sensorvet.read(sensorvet.load_table("builtin:eit16"), path)


@pytest.mark.parametrize("measure_skip", [None, 0])
def test_sciospec(measure_skip, tmp_path, caplog):
    ring = eit.Ring(16, 2, measure_skip)
    potentials = sciospec(folder := tmp_path / "tank", ring, 11)
    drive, _, plus, minus = ring.quads.T
    for path in (folder, folder / "setup.setUp"):
        frames = eit.read_frames(path, measure_skip=measure_skip)
        assert frames.samples == pytest.approx(
            potentials[:, drive, plus] - potentials[:, drive, minus]
        )
        assert frames.rate_hz == 20
    assert "first of its 2 frequencies" in caplog.text
    with pytest.raises(InputError, match="--electrodes 16 --skip 2"):
        sensorvet.read(sensorvet.load_table("builtin:eit16"), folder)


def test_a_sciospec_recording_that_cannot_be_read_says_why(tmp_path):
    sciospec(tmp_path / "differential", RING, 2, mode=2)
    with pytest.raises(InputError, match="MeasureMode 1"):
        read(tmp_path / "differential")
    sciospec(tmp_path / "cut", RING, 2)
    last = tmp_path / "cut" / "setup_2.eit"
    last.write_bytes(last.read_bytes()[:-3000])
    with pytest.raises(InputError, match=r"setup_2\.eit.*cut short"):
        read(tmp_path / "cut")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("x.bin", bytes(4358), "images and no voltages"),
        ("x.zri", bytes(100), "images and no voltages"),
        ("x.txt", (",".join(["1.5"] * 1030) + "\n").encode() * 3, "images and no voltages"),
        ("x.eit", PATIENT.encode(), "no .eit file of"),
        ("x.eit", draeger(FRAMES, 77), "format 77"),
        ("x.eit", draeger([]), "no whole frame"),
        ("x.eit", b"\5\0\0\0" + PATIENT.encode(), "other than 3 or 4"),
        ("x.eit", b"\4\0\0\0" + PATIENT.encode(), "within its header"),
        ("x.get", bytes(1500), "cut short"),
    ],
    ids=range(9),
)
def test_other_files_are_refused_with_the_cause(name, content, message, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message) as error:
        read(tmp_path / name)
    assert "Erika" not in str(error.value)


@pytest.mark.slow
def test_a_patients_name_is_never_echoed(tmp_path):
    (path := tmp_path / "x.eit").write_bytes(draeger(eit.simulate(frames=30)))
    assert holds_frames(path, ReadOptions())
    outputs = [
        cli("check", "builtin:eit16", path, "--json", "--report", tmp_path / "r.html"),
        cli("train", "eit", path, "-o", tmp_path / "t.svt"),
    ]
    assert [each.returncode for each in outputs] == [0, 0]
    said = "".join(each.stdout + each.stderr for each in outputs)
    said += json.dumps(describe_frames(path, ReadOptions()))
    written = (tmp_path / "r.html").read_bytes() + (tmp_path / "t.svt").read_bytes()
    assert b"Erika" not in said.encode() + written


def test_real_files_are_read_in_their_own_order(data, caplog):
    sizes = {"1-control.RAW": 104, "CHB_pig06-ref.get": 104, "1007_a.get": 208}
    sizes |= {"devices/ID_SC_10_60.eit": 208, "devices/sciospec_skip2": 208}
    for name, width in (sizes | {"devices/r-phantom.eit": 928}).items():
        frames = eit.read_frames(data / "eit" / name)
        assert len(frames.names) == width
        if width > 104:
            typical = np.abs(frames.samples[0])
            assert np.median(np.abs(typical / typical[frames.ring.reciprocals] - 1)) < 0.15
    assert not [each for each in caplog.records if each.levelno > logging.INFO]
