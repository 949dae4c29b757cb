"""Markers and measures of droplets agree with Scanpy's and SciPy's, and a subset holds the chosen cells."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
import scanpy as sc
from conftest import Cli
from scipy.stats import mannwhitneyu


def shares_of(counts_file: Path, cells: pd.Index) -> anndata.AnnData:
    """Spliced counts over each cell's total, for all genes."""
    counts = anndata.read_h5ad(counts_file)[cells]
    spliced = counts.layers["spliced"].toarray().astype(float)
    shares = anndata.AnnData(spliced / spliced.sum(axis=1, keepdims=True), obs=counts.obs, var=counts.var)
    shares.uns["median_total"] = np.median(spliced.sum(axis=1))
    return shares


@pytest.mark.parametrize("against_one", [False, True])
def test_markers_are_those_of_scanpy(
    cli: Cli, counts_file: Path, project_file: Path, adata: anndata.AnnData, tmp_path: Path, against_one: bool
) -> None:
    shares = shares_of(counts_file, adata.obs_names)
    labels = shares.obs["clusters"]
    group, other = labels.cat.categories[:2]
    against = ["--against", f"clusters={other}"] if against_one else []
    said = cli("markers", project_file, "--cells", f"clusters={group}", *against, "-o", tmp_path / "markers.csv")
    assert "optimistic" in said
    ours = pd.read_csv(tmp_path / "markers.csv", index_col="gene")
    assert list(ours.columns) == ["log2_fold_change", "auc", "p_value", "q_value"]
    assert len(ours) == shares.n_vars > adata.n_vars
    assert ours["auc"].is_monotonic_decreasing
    ours = ours.loc[shares.var_names]

    reference = other if against_one else "rest"
    sc.tl.rank_genes_groups(
        shares, "clusters", groups=[group], reference=reference, method="wilcoxon", tie_correct=True
    )
    theirs = sc.get.rank_genes_groups_df(shares, group).set_index("names").loc[shares.var_names]
    np.testing.assert_allclose(ours["p_value"], theirs["pvals"], rtol=1e-4)
    np.testing.assert_allclose(ours["q_value"], theirs["pvals_adj"], rtol=1e-4)

    inside = shares[labels == group].X * shares.uns["median_total"]
    outside = shares[labels == other if against_one else labels != group].X * shares.uns["median_total"]
    np.testing.assert_allclose(
        ours["auc"], mannwhitneyu(inside, outside).statistic / len(inside) / len(outside), atol=1e-6
    )
    one_count = 1 / min(len(inside), len(outside))
    ratios = (inside.mean(axis=0) + one_count) / (outside.mean(axis=0) + one_count)
    np.testing.assert_allclose(ours["log2_fold_change"], np.log2(ratios), atol=1e-5)


def test_markers_need_cells_on_both_sides(cli: Cli, project_file: Path, tmp_path: Path) -> None:
    output = tmp_path / "markers.csv"
    assert "compare with" in cli("markers", project_file, "--cells", "true_time=-1..1e9", "-o", output, status=1)
    assert "holds no cell" in cli("markers", project_file, "--cells", "true_time=-2..-1", "-o", output, status=1)
    assert not output.exists()


def test_only_some_cells_are_analysed(cli: Cli, adata: anndata.AnnData, tmp_path: Path) -> None:
    adata.obsm["X_tsne"] = adata.obsm["X_pca"][:, :2].copy()
    adata.write_h5ad(tmp_path / "given.h5ad")
    kept = adata[adata.obs["clusters"] != adata.obs["clusters"].cat.categories[-1]]
    only = "clusters=" + ",".join(kept.obs["clusters"].cat.categories)

    cli("run", tmp_path / "given.h5ad", "--only", only, "-o", tmp_path / "same.h5ad")
    same = anndata.read_h5ad(tmp_path / "same.h5ad")
    assert list(same.obs_names) == list(kept.obs_names)
    assert "X_umap" not in same.obsm
    assert "leiden" not in same.obs

    cli(
        "run",
        tmp_path / "given.h5ad",
        "--only",
        only,
        "--umap",
        "new",
        "--clusters",
        "new",
        "-o",
        tmp_path / "new.h5ad",
    )
    new = anndata.read_h5ad(tmp_path / "new.h5ad")
    assert np.isfinite(new.obsm["X_umap"]).all()
    assert new.obs["leiden"].nunique() > 1
    assert list(new.obs["clusters"]) == list(kept.obs["clusters"])
    np.testing.assert_array_equal(new.obsm["X_tsne"], kept.obsm["X_tsne"])


def test_measures_of_droplets_are_those_of_scanpy(cli: Cli, counts_file: Path, tmp_path: Path) -> None:
    counts = anndata.read_h5ad(counts_file)
    counts.var_names = [f"MT-{name}" if index < 9 else name for index, name in enumerate(counts.var_names)]
    counts.var["mt"] = counts.var_names.str.startswith("MT-")
    counts.X = counts.layers["spliced"] + counts.layers["unspliced"]
    counts.write_h5ad(tmp_path / "named.h5ad")
    cli("run", tmp_path / "named.h5ad", "--genes", 50, "--mito-percent", "..8", "-o", tmp_path / "project.h5ad")
    ours = anndata.read_h5ad(tmp_path / "project.h5ad").obs
    theirs, _ = sc.pp.calculate_qc_metrics(counts, qc_vars=["mt"], percent_top=None)
    theirs["unspliced_fraction"] = np.ravel(counts.layers["unspliced"].sum(axis=1)) / theirs["total_counts"]
    theirs = theirs[theirs["pct_counts_mt"] <= 8]
    assert list(ours.index) == list(theirs.index) and len(ours) < counts.n_obs
    for column in ("total_counts", "n_genes_by_counts", "pct_counts_mt", "unspliced_fraction"):
        np.testing.assert_allclose(ours[column], theirs[column], rtol=1e-5, err_msg=column)
    assert list(ours["quality"].cat.categories) == ["ok", "doublet", "damaged"]
