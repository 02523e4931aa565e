"""A command imports only the detector that it needs."""

import subprocess
import sys
from importlib import import_module

import numpy as np
import pytest
from typer.testing import CliRunner

from sensorvet import bis, channels, eit, pca
from sensorvet.bis.simulation import GRID_HZ
from sensorvet.cli.main import app
from sensorvet.table.kinds import KINDS
from support import CLEAN, write_sweeps

LIST_AT_EXIT = "import atexit, sys; atexit.register(lambda: print('\\n', *sys.modules))\n"
RUN_COMMAND = "from sensorvet.cli.main import main; main()"


def loaded(code, *arguments):
    """The parts of the path of each of our modules that a fresh process imports."""
    command = [sys.executable, "-c", LIST_AT_EXIT + code, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode in (0, 1), done.stderr
    assert "Traceback" not in done.stderr
    names = done.stdout.splitlines()[-1].split()
    return [name.split(".")[1:] for name in names if name.startswith("sensorvet.")]


def detectors(modules):
    return {path[0] for path in modules} & set(KINDS)


def evaluations(modules):
    return [path for path in modules if "evaluation" in path and path[0] != "compat"]


def retired(modules):
    """`compat/AREA/__init__.py` is only a table of names, and the code lies beside it."""
    return [path for path in modules if path[0] == "compat" and len(path) > 2]


def write_signals(path, signals):
    titles = [f"{name} ({unit})" for name, unit in zip(signals.names, signals.units, strict=True)]
    np.savetxt(path, signals.samples, delimiter=",", header=",".join(titles), comments="")


BUILTIN = {
    "bis": ("bis", lambda path: write_sweeps(path, bis.sweeps(GRID_HZ, CLEAN))),
    "eit": ("eit16", lambda path: np.savetxt(path, eit.simulate(frames=8), delimiter=",")),
    "channels": ("ecg", lambda path: write_signals(path, channels.simulate(4))),
    "pca": ("cpet", lambda path: write_signals(path, pca.simulate_cart(20))),
}


@pytest.mark.parametrize("kind", BUILTIN)
def test_check_loads_one_detector_and_no_evaluation_or_retired_code(kind, tmp_path):
    name, write = BUILTIN[kind]
    write(path := tmp_path / "recording.csv")
    modules = loaded(RUN_COMMAND, "check", f"builtin:{name}", path)
    assert (detectors(modules), evaluations(modules), retired(modules)) == ({kind}, [], [])


@pytest.mark.parametrize(
    ("arguments", "needed"),
    [("--help", set()), ("info builtin:ecg", {"channels"}), ("train arma --help", {"arma"})],
)
def test_other_commands_load_only_what_they_need(arguments, needed):
    assert detectors(loaded(RUN_COMMAND, *arguments.split())) == needed


def test_the_package_loads_a_detector_and_its_parts_on_access():
    assert detectors(loaded("import sensorvet")) == set()
    modules = loaded("import sensorvet; sensorvet.arma.simulate; sensorvet.arma.detector")
    assert (detectors(modules), evaluations(modules)) == ({"arma"}, [])


@pytest.mark.parametrize("kind", KINDS)
def test_a_detectors_package_has_its_public_names_and_no_others(kind):
    package = import_module(f"sensorvet.{kind}")
    assert set(package.__all__) <= set(dir(package))
    assert all(callable(getattr(package, name)) for name in package.__all__)
    assert not hasattr(package, "no_such_name")


@pytest.mark.parametrize(("typed", "meant"), [("chek", "check"), ("train amra", "arma")])
def test_a_mistyped_command_gets_a_suggestion(typed, meant):
    assert f"Did you mean '{meant}'?" in CliRunner().invoke(app, typed.split()).output
