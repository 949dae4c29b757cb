"""What a release offered stays: later versions only add to its flags, columns and keys.

`python test_release.py OLD_CLI > releases/VERSION.json` records a release, with the window's program beside OLD_CLI.
A record is never edited.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
from conftest import CLI, Cli

HERE = Path(__file__).resolve().parent
FIXTURES = HERE.parent / "core/project/fixtures"
PROJECTS = sorted(FIXTURES.glob("*.h5ad"))
COMMANDS = ("run", "hit", "export", "simulate", "markers", "compare")
TABLES = ("cells", "genes", "bandwidth", "clusters", "chances")
LINEAGE_TABLES = ("cells", "genes", "lineages", "fates", "drivers", "paths", "trends")
Surface = dict[str, list[str]]


def flags_in(help_text: str) -> list[str]:
    """Each flag, and each of its choices as "--flag choice"."""
    flags = []
    for names, value in re.findall(r"^ +(-[\w-]+(?:, ?-[\w-]+)*)(?: ([\w|-]+))?", help_text, re.MULTILINE):
        for name in re.split(", ?", names):
            flags += [name] + [f"{name} {choice}" for choice in value.split("|") if "|" in value]
    return flags


def run_line(program: Path, folder: Path, line: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([program, *line.split()], cwd=folder, capture_output=True, text=True, check=False)


def window_surface(program: Path, folder: Path) -> Surface:
    """The window's help lists a flag's choices at the end of its sentence."""
    run = partial(run_line, program, folder)
    help_text = run("--help").stdout
    flags = flags_in(help_text)
    for block in re.split(r"\n  (?=-)", help_text.split("\nArguments:")[0]):
        words = block.split()
        if choices := re.search(r"(?::|or by) ((?:[\w-]+, )+[\w-]+)\.$", " ".join(words)):
            flags += [f"{words[0]} {choice}" for choice in choices[1].split(", ")]
    lines = ["--help", "--version", "--example none", "--figure none -o out.png"]
    lines += [f"{name}.h5ad --figure embedding --dpi 100 -o out.png" for name in ("project", "absent")]
    return {"flags of the window": flags, "exit codes of the window": [f"{x}: {run(x).returncode}" for x in lines]}


def keys_in(project: Path) -> list[str]:
    """Each element with its encoding and, for an array, the kind and rank of its values."""
    keys = []

    def visit(group: h5py.Group, prefix: str) -> None:
        for name, item in group.items():
            encoding = item.attrs.get("encoding-type", "")
            kind = f" {item.dtype.kind}{item.ndim}" if isinstance(item, h5py.Dataset) else ""
            keys.append(f"{prefix}{name} {encoding}{kind}")
            if encoding in ("dict", "dataframe"):
                visit(item, f"{prefix}{name}/")

    with h5py.File(project) as file:
        visit(file, "")
    return keys


def arrays_in(item: h5py.Group | h5py.Dataset) -> list[str]:
    if isinstance(item, h5py.Dataset):
        return [item.name]
    return [path for member in item.values() for path in arrays_in(member)]


def surface_of(program: Path, folder: Path) -> Surface:
    run = partial(run_line, program, folder)

    def header(line: str) -> list[str]:
        run(line + " -o table.csv").check_returncode()
        return list(pd.read_csv(folder / "table.csv"))

    surface = {f"flags of {command}": flags_in(run(f"{command} --help").stdout) for command in COMMANDS}
    run("simulate branching --cells 300 --genes 100 -o counts.h5ad").check_returncode()
    # Without labels, so that Leiden runs, and with a cell and genes to set aside.
    counts = anndata.read_h5ad(folder / "counts.h5ad")
    counts.layers["spliced"] = counts.layers["spliced"].multiply(np.arange(counts.n_obs)[:, None] > 0).tocsr()
    anndata.AnnData(obs=counts.obs[[]], var=counts.var[[]], layers=counts.layers).write_h5ad(folder / "bare.h5ad")
    run("run bare.h5ad --genes 60 -o project.h5ad").check_returncode()
    surface["keys"] = keys_in(folder / "project.h5ad")
    sets = "--target latent_time=0.9..1 --taboo latent_time=0..0.05"
    surface["columns of hit"] = header(f"hit project.h5ad {sets}")
    for table in TABLES:
        columns = header(f"export project.h5ad --table {table} {sets if table == 'cells' else ''}")
        surface[f"columns of {table}"] = [name for name in columns if not name.isdigit()]
    # With lineages, samples, batches, sets, and the user's roots, ends and clusters.
    shutil.copy(FIXTURES / "format2-edited.h5ad", folder / "edited.h5ad")
    run("run edited.h5ad --seed 1 -o again.h5ad").check_returncode()
    surface["keys of an edited project"] = keys_in(folder / "again.h5ad")
    for table in LINEAGE_TABLES:
        surface[f"columns of {table}, edited"] = header(f"export again.h5ad --table {table}")
    compare = "compare again.h5ad --by condition --replicate sample"
    surface["columns of compare"] = header(compare)
    surface["measures of compare"] = sorted(set(pd.read_csv(folder / "table.csv")["measure"]))
    surface["columns of compare --points"] = header(f"{compare} --points")
    surface["columns of markers"] = header("markers again.h5ad --cells Start")
    timings = run("run counts.h5ad --timings -o timed.h5ad").stderr
    surface["timed stages"] = re.findall(r"^timing (\w+) ", timings, re.MULTILINE)

    lines = ["--help", "--version", "", "walk", "run counts.h5ad", "run counts.h5ad -o out --genes many"]
    lines += ["run absent.h5ad -o out", "run counts.h5ad -o counts.h5ad", "hit counts.h5ad --target a=b -o out"]
    surface["exit codes"] = [f"{line}: {run(line).returncode}" for line in lines]
    return surface | window_surface(program.with_name("veloscope"), folder)


@pytest.mark.parametrize("record", sorted((HERE / "releases").glob("*.json")), ids=lambda path: path.stem)
def test_nothing_released_has_gone(record: Path, tmp_path: Path) -> None:
    today = surface_of(Path(CLI), tmp_path)
    for part, released in json.loads(record.read_text()).items():
        assert released and not set(released) - set(today[part]), part
        if part.startswith("columns"):
            assert [name for name in today[part] if name in released] == released, part


@pytest.mark.parametrize("project", PROJECTS, ids=lambda path: path.stem)
def test_a_released_project_opens_with_every_stored_result(cli: Cli, project: Path, tmp_path: Path) -> None:
    """Saving writes what was read into memory, and with no new setting nothing is computed again."""
    cli("run", project, "--no-layers", "-o", tmp_path / "again.h5ad")
    with h5py.File(project) as old, h5py.File(tmp_path / "again.h5ad") as new:
        own = old["uns/veloscope"]
        parts = set(own) & {"results", "settings", "sets", "roots", "ends", "clusters"}
        arrays = [path for part in parts for path in arrays_in(own[part])]
        assert len(arrays) > 80
        for path in arrays:
            np.testing.assert_array_equal(new[path][()], old[path][()], err_msg=path, strict=True)


@pytest.mark.parametrize("project", PROJECTS, ids=lambda path: path.stem)
def test_tables_of_a_released_project_hold_its_stored_results(cli: Cli, project: Path, tmp_path: Path) -> None:
    stored = anndata.read_h5ad(project)
    for table, frame, least in (("cells", stored.obs, 4), ("genes", stored.var, 19)):
        cli("export", project, "--table", table, "-o", tmp_path / "table.csv")
        exported = pd.read_csv(tmp_path / "table.csv", index_col=0).loc[frame.index]
        shared = frame.columns.intersection(exported.columns)
        assert len(shared) >= least
        for name in shared:
            if frame[name].dtype == "category":
                assert exported[name].dropna().astype(str).tolist() == frame[name].dropna().astype(str).tolist(), name
            else:
                np.testing.assert_allclose(exported[name].astype(float), frame[name].astype(float), 2e-7, err_msg=name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(json.dumps(surface_of(Path(sys.argv[1]).resolve(), Path(scratch)), indent=1))
