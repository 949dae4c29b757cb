"""A small simulated project, made by the built command line."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path

import anndata
import pytest

os.environ["MPLBACKEND"] = "Agg"
CLI = os.environ.get("VELOSCOPE_CLI", str(Path(__file__).resolve().parents[2] / "build/bin/veloscope-cli"))
Cli = Callable[..., str]


@pytest.fixture(scope="session")
def cli() -> Cli:
    """Runs veloscope-cli, checks its exit status and returns what it said."""

    def run(*arguments: object, status: int = 0) -> str:
        result = subprocess.run([CLI, *map(str, arguments)], capture_output=True, text=True, check=False)
        assert result.returncode == status, result.stderr
        return result.stderr

    return run


@pytest.fixture(scope="session")
def counts_file(cli: Cli, tmp_path_factory: pytest.TempPathFactory) -> Path:
    path = tmp_path_factory.mktemp("example") / "counts.h5ad"
    cli("simulate", "branching", "--cells", 600, "--genes", 200, "-o", path)
    return path


@pytest.fixture(scope="session")
def project_file(cli: Cli, counts_file: Path) -> Path:
    path = counts_file.with_name("project.h5ad")
    cli("run", counts_file, "--genes", 150, "-o", path)
    return path


@pytest.fixture
def adata(project_file: Path) -> anndata.AnnData:
    return anndata.read_h5ad(project_file)
