"""What compat keeps of the released readers still reads."""

import numpy as np
from sensorvet.readers import binary
from sensorvet.recordings.readers.sheet import Sheet

from sensorvet import ReadOptions, eit
from sensorvet.bis.reading import holds_spectra
from sensorvet.eit.reading import describe_frames, holds_frames


def test_a_sheet_opens_a_file_and_hides_a_carts_subject(write):
    rows = ["ID:,Smith,,t,VO2", *(f"Age:,34,,{n},1.{n}" for n in range(1, 5))]
    sheet = Sheet.open(write(rows))
    assert isinstance(sheet, Sheet)
    assert "Smith" not in sheet.names
    assert sheet.numbers([4]).ravel().tolist() == [1.1, 1.2, 1.3, 1.4]
    assert not holds_spectra(sheet, ReadOptions())


def test_binary_reads_a_matrix_and_leaves_text(write, tmp_path):
    np.save(path := tmp_path / "x.npy", samples := np.arange(12.0).reshape(6, 2))
    assert np.array_equal(binary.read(path, ReadOptions()).samples, samples)
    assert binary.read(write(["1,2", "3,4"]), ReadOptions()) is None


def test_frames_are_known_and_described(tmp_path):
    np.save(path := tmp_path / "x.npy", eit.simulate(frames=3))
    assert holds_frames(path, ReadOptions())
    assert describe_frames(path, ReadOptions())["frames"] == 3
