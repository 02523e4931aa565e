import pytest

from sensorvet import ReadOptions
from sensorvet.formats.signals import read_signals


@pytest.fixture(autouse=True)
def _notices(caplog):
    caplog.set_level("INFO", "sensorvet")


@pytest.fixture
def write(tmp_path):
    """Takes bytes, text or a list of lines."""

    def write(content, name="data.csv"):
        content = "\n".join(content) + "\n" if isinstance(content, list) else content
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def signals(write):
    def signals(content, wanted=(), **options):
        return read_signals(write(content), ReadOptions(**options), wanted)

    return signals
