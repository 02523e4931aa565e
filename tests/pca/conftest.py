import pytest

from sensorvet.formats.signals import read_signals


@pytest.fixture(scope="session")
def real_tests(data):
    return [read_signals(path) for path in sorted((data / "cpet").rglob("*")) if path.is_file()]
