"""No result outlives a column that it stands on, whether Veloscope or Python changed the column."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from conftest import Cli
from scipy.stats import spearmanr


@pytest.fixture(scope="module")
def days(cli: Cli, tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A line of cells whose counts give no direction, with right and wrong days and a batch."""
    path = tmp_path_factory.mktemp("days") / "counts.h5ad"
    cli("simulate", "smooth-line", "--cells", 500, "--genes", 200, "-o", path)
    counts = anndata.read_h5ad(path)
    counts.layers["unspliced"] = counts.layers["spliced"].copy()
    counts.layers["unspliced"].data = np.random.default_rng(0).poisson(0.3 * counts.layers["spliced"].data) * 1.0
    counts.obs["right"] = pd.qcut(counts.obs["true_time"], 4, labels=False)
    counts.obs["day"] = 3 - counts.obs["right"]
    counts.obs["run"] = ["May", "June"] * 250
    counts.write_h5ad(path)
    return path


def order(cells: pd.DataFrame) -> float:
    return spearmanr(cells["latent_time"], cells["true_time"]).statistic


def test_corrected_labels_rename_the_ends(cli: Cli, project_file: Path, adata: anndata.AnnData, tmp_path: Path) -> None:
    swap = {"Fate A": "Fate B", "Fate B": "Fate A"}
    adata.obs[["clusters"]].astype(str).replace(swap).to_csv(tmp_path / "corrected.csv")
    cli("run", project_file, "--annotate", tmp_path / "corrected.csv", "-o", tmp_path / "out.h5ad")
    expected = adata.obs["term_states_fwd"].dropna().astype(str).replace(swap)
    assert anndata.read_h5ad(tmp_path / "out.h5ad").obs["term_states_fwd"].dropna().astype(str).equals(expected)


def test_corrected_days_turn_time_round(cli: Cli, days: Path, tmp_path: Path) -> None:
    cli("run", days, "--time-column", "day", "-o", tmp_path / "wrong.h5ad")
    wrong = anndata.read_h5ad(tmp_path / "wrong.h5ad")
    assert order(wrong.obs) < -0.9
    said = cli("run", tmp_path / "wrong.h5ad", "--root", "true_time=0..1", "-o", tmp_path / "x")
    assert "opposite directions" in said

    wrong.obs["day"] = wrong.obs["right"]
    wrong.obs[["day"]].to_csv(tmp_path / "right.csv")
    cli("run", tmp_path / "wrong.h5ad", "--annotate", tmp_path / "right.csv", "-o", tmp_path / "attached.h5ad")
    assert order(anndata.read_h5ad(tmp_path / "attached.h5ad").obs) > 0.9

    wrong.write_h5ad(tmp_path / "edited.h5ad")
    said = cli("export", tmp_path / "edited.h5ad", "--table", "cells", "-o", tmp_path / "cells.csv")
    assert "time points have changed" in said
    assert order(pd.read_csv(tmp_path / "cells.csv")) > 0.9

    del wrong.obs["day"]
    wrong.write_h5ad(tmp_path / "bare.h5ad")
    assert "are gone" in cli("export", tmp_path / "bare.h5ad", "--table", "cells", "-o", tmp_path / "cells.csv")
    assert order(pd.read_csv(tmp_path / "cells.csv")) < -0.9


def test_batches_edited_in_python_give_what_a_fresh_run_does(cli: Cli, days: Path, tmp_path: Path) -> None:
    flags = ("--batch", "run", "--time-column", "day")
    cli("run", days, *flags, "-o", tmp_path / "project.h5ad")
    anndata.read_h5ad(tmp_path / "project.h5ad").write_h5ad(tmp_path / "copied.h5ad")
    assert "changed" not in cli("export", tmp_path / "copied.h5ad", "--table", "cells", "-o", tmp_path / "cells.csv")

    for source, name in ((tmp_path / "project.h5ad", "edited"), (days, "fresh")):
        data = anndata.read_h5ad(source)
        data.obs["run"] = pd.Categorical(["May"] * 250 + ["June"] * 250)
        data.write_h5ad(tmp_path / f"{name}.h5ad")
        cli("run", tmp_path / f"{name}.h5ad", *flags, "-o", tmp_path / f"{name}-run.h5ad")
    edited, fresh = (anndata.read_h5ad(tmp_path / f"{name}-run.h5ad") for name in ("edited", "fresh"))
    np.testing.assert_array_equal(edited.obsm["X_pca"], fresh.obsm["X_pca"])
    np.testing.assert_array_equal(edited.obs["latent_time"], fresh.obs["latent_time"])


def test_a_subset_drops_the_hours_unless_they_are_given_anew(cli: Cli, project_file: Path, tmp_path: Path) -> None:
    cli("run", project_file, "--hours", 48, "-o", tmp_path / "hours.h5ad")
    subset = ("run", tmp_path / "hours.h5ad", "--only", "latent_time=0..0.7", "-o", tmp_path / "out.h5ad")
    assert "The 48 hours" in cli(*subset)
    assert anndata.read_h5ad(tmp_path / "out.h5ad").obs["shared_time"].max() < 1.01
    assert "The 48 hours" not in cli(*subset, "--hours", 30)
    assert anndata.read_h5ad(tmp_path / "out.h5ad").obs["shared_time"].max() == pytest.approx(30, abs=0.5)
