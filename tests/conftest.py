import os
import shutil
from pathlib import Path

import pytest

import sensorvet
from sensorvet import bis
from sensorvet.emulators.qemu import MACHINES


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail where a test would be skipped")
    parser.addoption("--fuzz-seconds", type=int, help="fuzz each target this long, unseeded")


def unavailable(request, what):
    (pytest.fail if request.config.getoption("--no-skips") else pytest.skip)(what)


@pytest.fixture(scope="session")
def data(request):
    folder = os.environ.get("SENSORVET_DATA")
    if not folder or not (Path(folder) / "bis").is_dir():
        unavailable(request, "needs the real recordings: set SENSORVET_DATA (docs/data.md)")
    return Path(folder)


def is_there(name):
    return name.exists() if isinstance(name, Path) else shutil.which(name)


@pytest.fixture(scope="session")
def need(request):
    def check(*programs):
        if missing := [str(name) for name in programs if not is_there(name)]:
            unavailable(request, f"needs {' and '.join(missing)}")

    return check


@pytest.fixture(scope="session")
def qemu(need):
    need(*MACHINES["qemu:m0"].programs)
    return "qemu:m0"


@pytest.fixture(scope="session")
def clang(need):
    need("clang-14")
    return "clang-14"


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
