"""scVelo draws Veloscope's arrows and curves, and can carry on from its fit."""

from pathlib import Path

import anndata
import matplotlib.pyplot as plt
import numpy as np
import pytest
import scvelo as scv
from conftest import Cli
from scipy.spatial import KDTree
from scvelo.plotting.simulation import compute_dynamics


def test_the_stream_plot_draws_our_arrows(adata: anndata.AnnData) -> None:
    ours = adata.obsm["velocity_umap"].copy()
    axes = scv.pl.velocity_embedding_stream(adata, basis="umap", show=False)
    np.testing.assert_array_equal(adata.obsm["velocity_umap"], ours)
    assert len(axes.patches) > 10  # the arrowheads
    plt.close("all")


def test_scvelo_projects_our_graph_the_way_we_do(adata: anndata.AnnData) -> None:
    ours = adata.obsm["velocity_umap"].copy()
    scv.tl.velocity_embedding(adata, basis="umap")
    theirs = adata.obsm["velocity_umap"]
    cosines = (ours * theirs).sum(axis=1) / np.linalg.norm(ours, axis=1) / np.linalg.norm(theirs, axis=1)
    assert np.nanmedian(cosines) > 0.8


def test_the_phase_portrait_draws_our_curve_through_the_cells(adata: anndata.AnnData) -> None:
    gene = adata.var["fit_r2"][adata.var["fit_status"] == "ok"].idxmax()
    scv.pl.velocity(adata, gene, show=False)
    curve = max((line.get_xydata() for line in plt.gcf().axes[0].lines), key=len)
    plt.close("all")
    cells = np.column_stack([adata[:, gene].layers[layer].ravel() for layer in ("Ms", "Mu")])
    distances, _ = KDTree(curve / cells.std(axis=0)).query(cells / cells.std(axis=0))
    assert np.median(distances) < 0.15


def explained_by_scvelo(adata: anndata.AnnData, gene: str) -> float:
    """The share of a gene's variance that scVelo's reading of our parameters and times explains."""
    _, unspliced, spliced = compute_dynamics(adata, gene, key="fit", sort=False)
    cells = [adata[:, gene].layers[layer].ravel() for layer in ("Mu", "Ms")]
    left = [np.mean((seen - fit) ** 2) / seen.var() for seen, fit in zip(cells, (unspliced, spliced), strict=True)]
    return float(1 - np.mean(left))


def test_cells_lie_at_their_times_on_the_curve(adata: anndata.AnnData) -> None:
    genes = adata.var_names[(adata.var["fit_status"] == "ok") & (adata.var["fit_r2"] > 0.9)]
    # Without a scale of u far from 1, a wrong fit_beta would go unseen.
    assert len(genes) > 20 and np.median(np.abs(np.log(adata.var["fit_scaling"][genes]))) > 0.3
    assert min(explained_by_scvelo(adata, gene) for gene in genes) > 0.85


@pytest.mark.parametrize("stage", ["on", "off"])
def test_genes_of_one_stage_are_drawn_right(cli: Cli, tmp_path: Path, stage: str) -> None:
    cli("simulate", f"{stage}-stage", "--cells", 300, "-o", tmp_path / "values.h5ad")
    cli("run", tmp_path / "values.h5ad", "--stage", stage, "-o", tmp_path / "project.h5ad")
    adata = anndata.read_h5ad(tmp_path / "project.h5ad")
    assert min(explained_by_scvelo(adata, gene) for gene in adata.var_names) > 0.95


def test_the_papers_velocity_follows_from_the_parameters(cli: Cli, tmp_path: Path) -> None:
    cli("simulate", "on-stage", "--cells", 300, "--genes", 20, "-o", tmp_path / "values.h5ad")
    # The marginal estimator would first move each cell onto the curve.
    cli("run", tmp_path / "values.h5ad", "--estimator", "projection", "-o", tmp_path / "project.h5ad")
    adata = anndata.read_h5ad(tmp_path / "project.h5ad")
    fitted = adata[:, adata.var["fit_status"] == "ok"]
    beta, gamma = fitted.var["fit_beta"].to_numpy(), fitted.var["fit_gamma"].to_numpy()
    expected = beta * fitted.layers["Mu"] - gamma * fitted.layers["Ms"]
    np.testing.assert_allclose(fitted.layers["velocity"], expected, atol=1e-4 * np.abs(expected).max())


def test_scvelo_carries_on_from_our_fit(adata: anndata.AnnData) -> None:
    genes = adata.var["velocity_genes"].to_numpy()
    ours = adata.layers["velocity"][:, genes].copy()
    scv.tl.velocity(adata, mode="dynamical")
    theirs = adata.layers["velocity"][:, genes]
    assert np.median([np.corrcoef(a, b)[0, 1] for a, b in zip(ours.T, theirs.T, strict=True)]) > 0.5
    scv.tl.latent_time(adata)
    assert adata.obs["latent_time"].corr(adata.obs["true_time"], method="spearman") > 0.8
