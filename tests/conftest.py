import os
import shutil
from pathlib import Path

import pytest

import sensorvet
from sensorvet import bis


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail where a test would be skipped")


def unavailable(request, what):
    (pytest.fail if request.config.getoption("--no-skips") else pytest.skip)(what)


@pytest.fixture(scope="session")
def data(request):
    folder = os.environ.get("SENSORVET_DATA")
    if not folder or not (Path(folder) / "bis").is_dir():
        unavailable(request, "needs the real recordings: set SENSORVET_DATA (docs/data.md)")
    return Path(folder)


@pytest.fixture(scope="session")
def qemu(request):
    if not (shutil.which("qemu-system-arm") and shutil.which("arm-none-eabi-gcc")):
        unavailable(request, "needs qemu-system-arm and gcc-arm-none-eabi")
    return "qemu:m0"


@pytest.fixture(scope="session")
def real(data):
    return bis.read_labelled(data / "bis" / "labelled")


@pytest.fixture(scope="session")
def synthetic():
    return bis.simulate(20, seed=7)


@pytest.fixture(scope="session")
def tables(synthetic):
    return {"default": sensorvet.load_table("builtin:bis"), "paper": bis.train(synthetic, "paper")}


@pytest.fixture(scope="session")
def table(tables):
    return tables["default"]
