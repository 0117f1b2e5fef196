import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from starcut.cli.main import run

CASES = Path(__file__).with_name("cases")  # made-up inputs, in the shapes that users bring

settings.register_profile(
    "starcut",
    max_examples=int(os.environ.get("STARCUT_EXAMPLES", "40")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("starcut")


@pytest.fixture(scope="session")
def data():
    """The public benchmark data, which is not part of the project."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("STARCUT_DATA", default)).resolve()
    if not folder.is_dir():
        pytest.skip("no benchmark data: set STARCUT_DATA (see benchmarks/README.md)")
    return folder


@pytest.fixture(scope="session")
def derived(data):
    """Finds a file of the data that is in no public repository. `.ci/run` insists on these too."""

    def find(name):
        if not (data / name).exists():
            pytest.skip(f"no {name} in the benchmark data (see benchmarks/README.md)")
        return data / name

    return find


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command line in an empty folder, and returns its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)

    def call(line, *more):
        capsys.readouterr()
        code = run([*line.split(), *map(str, more)])
        return code, *capsys.readouterr()

    return call
