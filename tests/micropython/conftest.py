import subprocess
from pathlib import Path

import pytest

from benchmark import mirror
from sensorvet.emulators.micropython import interpreter


@pytest.fixture
def micropython(need, tmp_path):
    """Runs the unix port in `tmp_path`, and gives what it printed."""
    need("micropython")
    # Modules keep their file names on the heap, so these are as short as on a board.
    for path in (*mirror.PACKAGE_ROOT.iterdir(), *Path(__file__).with_name("scripts").iterdir()):
        (tmp_path / path.name).symlink_to(path)

    def run(*arguments, heap="8M", stdin=b""):
        done = subprocess.run(
            [interpreter(), "-X", f"heapsize={heap}", *map(str, arguments)],
            cwd=tmp_path,
            env={"MICROPYPATH": ":.frozen"},
            input=stdin,
            capture_output=True,
        )
        assert done.returncode == 0, done.stdout[-1000:] + done.stderr
        return done.stdout

    return run


@pytest.fixture(params=[f"{port}-{path}" for port in mirror.PATHS for path in mirror.PATHS[port]])
def replay(request, need):
    port, path = request.param.split("-")
    need(*("node", mirror.NPM_PACKAGE / "micropython.mjs") if port == "wasm" else ["micropython"])
    return lambda jobs: mirror.replay(port, path, jobs)
