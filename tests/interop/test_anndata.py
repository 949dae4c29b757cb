"""anndata reads what Veloscope writes, and Veloscope copes with what anndata makes of it."""

import shutil
import warnings
from collections.abc import Callable
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
import pytest
from conftest import Cli


def exported(cli: Cli, project: Path, table: str, folder: Path) -> pd.DataFrame:
    cli("export", project, "--table", table, "-o", folder / "table.csv")
    return pd.read_csv(folder / "table.csv", index_col=0)


def test_every_documented_slot_is_there(project_file: Path) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        adata = anndata.read_h5ad(project_file)
    rates = ["alpha_over_beta", "gamma_over_beta", "steady_ratio", "switch_time"]
    assert {rate + end for rate in rates for end in ("", "_lo", "_hi")} <= set(adata.var)
    assert {"shared_time", "latent_time"} <= set(adata.obs)
    assert set(adata.layers) == {"spliced", "unspliced", "Ms", "Mu", "velocity", "fit_t"}
    assert {"X_pca", "X_umap", "velocity_umap"} <= set(adata.obsm)
    assert set(adata.obsp) == {"distances", "connectivities", "T_fwd"}
    assert adata.uns["veloscope"]["format_version"] == 2
    assert adata.uns["veloscope"]["direction_trust"] in ("good", "weak", "none")
    assert adata.uns["veloscope"]["settings"]["genes"] == "150"
    changing = adata.var["lineage_status"].isin(["ok", "differs", "misfit"]).to_numpy()
    assert 0 < changing.sum() < adata.n_vars
    assert np.isfinite(adata.layers["velocity"][:, changing]).all()
    assert np.isnan(adata.layers["velocity"][:, ~changing]).all()


def test_counts_and_columns_are_the_inputs(adata: anndata.AnnData, counts_file: Path) -> None:
    counts = anndata.read_h5ad(counts_file)
    totals = np.asarray(counts.layers["spliced"].sum(axis=1))
    analysed = counts[:, adata.var_names]
    for layer in ("spliced", "unspliced"):
        assert (adata.layers[layer] != analysed.layers[layer]).nnz == 0
    pd.testing.assert_frame_equal(adata.obs[counts.obs.columns], counts.obs)
    expected = np.log1p(analysed.layers["spliced"].toarray() * np.median(totals) / totals)
    np.testing.assert_allclose(adata.X.toarray(), expected, rtol=1e-4)


def test_awkward_columns_survive(cli: Cli, counts_file: Path, tmp_path: Path) -> None:
    counts = anndata.read_h5ad(counts_file)
    every_third = np.arange(counts.n_obs) % 3 == 0
    counts.obs["dose"] = pd.arrays.IntegerArray(np.arange(counts.n_obs) * 1000, every_third)
    counts.obs["treated"] = pd.arrays.BooleanArray(np.arange(counts.n_obs) % 2 == 0, every_third)
    counts.obs["grade"] = pd.Categorical(np.where(every_third, "β", "=α"), ["β", "=α", "unused"], ordered=True)
    counts.obs["latent_time"] = 7.5
    counts.write_h5ad(tmp_path / "counts.h5ad")
    cli("run", tmp_path / "counts.h5ad", "--no-layers", "-o", tmp_path / "project.h5ad")
    obs = anndata.read_h5ad(tmp_path / "project.h5ad").obs
    pd.testing.assert_frame_equal(obs[["dose", "treated", "grade"]], counts.obs[["dose", "treated", "grade"]])
    assert (obs["latent_time_input"] == 7.5).all()
    assert obs["latent_time"].max() == 1


def test_a_rewritten_project_opens_with_its_new_columns(
    cli: Cli, adata: anndata.AnnData, project_file: Path, tmp_path: Path
) -> None:
    adata.obs["mine"] = np.arange(adata.n_obs)
    adata.var["fit_alpha"] = 0.0
    adata.obsm["X_pca"] = adata.obsm["X_pca"][:, :5]
    del adata.obsp["T_fwd"], adata.layers["Ms"]
    adata.write_h5ad(tmp_path / "rewritten.h5ad", compression="gzip")
    cells = exported(cli, tmp_path / "rewritten.h5ad", "cells", tmp_path)
    assert cells.pop("mine").tolist() == list(range(adata.n_obs))
    pd.testing.assert_frame_equal(cells, exported(cli, project_file, "cells", tmp_path))
    pd.testing.assert_frame_equal(
        exported(cli, tmp_path / "rewritten.h5ad", "genes", tmp_path), exported(cli, project_file, "genes", tmp_path)
    )


def scaled(adata: anndata.AnnData) -> anndata.AnnData:
    adata.layers["spliced"] *= 2
    return adata


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda adata: adata[:400], "its cells differ"),
        (lambda adata: adata[::-1], "its cells differ"),
        (lambda adata: adata[:, :120], "its genes differ"),
        (scaled, "its spliced counts differ"),
    ],
)
def test_a_changed_project_is_analysed_anew(
    cli: Cli, adata: anndata.AnnData, tmp_path: Path, change: Callable[[anndata.AnnData], anndata.AnnData], cause: str
) -> None:
    changed = change(adata).copy()
    changed.write_h5ad(tmp_path / "changed.h5ad")
    assert cause in cli("export", tmp_path / "changed.h5ad", "--table", "genes", "-o", tmp_path / "a.csv", status=1)
    assert cause in cli("run", tmp_path / "changed.h5ad", "-o", tmp_path / "new.h5ad")
    assert exported(cli, tmp_path / "new.h5ad", "cells", tmp_path).index.equals(changed.obs_names)


def test_damaged_results_are_refused(cli: Cli, project_file: Path, tmp_path: Path) -> None:
    damages = {
        "results/cells/neighbour_indices": lambda values: values + 1,
        "results/cells/components": lambda values: values[1:],
        "results/field/positions": lambda values: values * np.nan,
        "results/field/trust_regions": lambda values: values - 1,
        "results/fits/covariance": lambda values: values[:, :4],
        "results/fits/status": lambda values: np.full(len(values), b"splendid"),
        "results/walk/transitions/indices": lambda values: values + 1,
        "input/analysed_genes": lambda values: values[::-1],
        "input/analysed_cells": lambda values: values[1:],
        "sets/target": lambda _: [10**6],
        "settings/kappa": lambda _: "-1",
    }
    for place, damage in damages.items():
        shutil.copy(project_file, tmp_path / "damaged.h5ad")
        with h5py.File(tmp_path / "damaged.h5ad", "r+") as file:
            own = file["uns/veloscope"]
            values = damage(own[place][()])
            del own[place]
            own[place] = values
        said = cli("export", tmp_path / "damaged.h5ad", "--table", "genes", "-o", tmp_path / "a.csv", status=1)
        assert "is damaged" in said, place
