"""The command line's lineages, fates and paths, and their agreement with CellRank and deeptime."""

from pathlib import Path

import anndata
import cellrank as cr
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from conftest import Cli
from deeptime.markov.msm import MarkovStateModel


def table(cli: Cli, project: Path, name: str, folder: Path, *more: object) -> pd.DataFrame:
    cli("export", project, "--table", name, "-o", folder / "table.csv", *more)
    return pd.read_csv(folder / "table.csv")


def test_cellrank_reads_our_fates_and_finds_the_same(adata: anndata.AnnData) -> None:
    ours = cr.Lineage.from_adata(adata, backward=False, kind="fate_probs")
    assert sorted(ours.names) == ["Fate A", "Fate B"]
    cr.pl.aggregate_fate_probabilities(adata, mode="bar", cluster_key="clusters")

    estimator = cr.estimators.GPCCA(cr.kernels.PrecomputedKernel(adata.copy(), obsp_key="T_fwd"))
    estimator.set_terminal_states(adata.obs["term_states_fwd"])
    estimator.compute_fate_probabilities(solver="direct", use_petsc=False, show_progress_bar=False)
    # Chances under 1e-5 are saved as 0, and the solver may be as far off again.
    np.testing.assert_allclose(ours.X, estimator.fate_probabilities[list(ours.names)].X, atol=2e-5)


def test_paths_are_deeptimes_reactive_flux(
    cli: Cli, adata: anndata.AnnData, project_file: Path, tmp_path: Path
) -> None:
    # One more state sends walks from the ends back to the roots, which makes the chain ergodic.
    cells = adata.n_obs
    ends = adata.obs["term_states_fwd"].notna().to_numpy()
    roots = adata.uns["veloscope"]["results"]["walk"]["roots"]
    chain = np.zeros((cells + 1, cells + 1))
    chain[:cells, :cells] = adata.obsp["T_fwd"].toarray() * ~ends[:, None]
    chain[:cells, cells] = ends
    chain[cells, roots] = 1 / len(roots)
    states = sp.csgraph.breadth_first_order(sp.csr_matrix(chain > 0), cells, return_predecessors=False)
    model = MarkovStateModel(chain[np.ix_(states, states)])
    flux = model.reactive_flux([0], np.flatnonzero(np.append(ends, False)[states]))
    member = pd.get_dummies(adata.obs["clusters"].iloc[states[1:]]).astype(float)
    gross = member.T @ (flux.gross_flux[1:, 1:] / flux.total_flux) @ member.to_numpy()
    gross.columns = gross.index

    paths = table(cli, project_file, "paths", tmp_path)
    assert list(paths.columns) == ["from", "to", "flux"]
    assert len(paths) >= 5
    for before, after, ours in paths.itertuples(index=False):
        assert ours == pytest.approx(gross.loc[before, after] - gross.loc[after, before], abs=1e-4)


def test_velocity_is_how_spliced_rna_changes_with_the_true_time(adata: anndata.AnnData) -> None:
    fate = adata[adata.obs["clusters"] == "Fate A"]
    velocity = fate.layers["velocity"].mean(axis=0)
    slopes = np.polyfit(fate.obs["true_time"], fate.layers["Ms"], 1)[0]
    known = np.isfinite(velocity)
    assert known.sum() > 50
    assert np.corrcoef(velocity[known], slopes[known])[0, 1] > 0.8


def test_tables_agree_with_the_project(cli: Cli, adata: anndata.AnnData, project_file: Path, tmp_path: Path) -> None:
    lineages = table(cli, project_file, "lineages", tmp_path)
    assert lineages["cells"].tolist() == adata.obs["segment"].value_counts(sort=False).tolist()
    assert {"Fate A", "Fate B"} <= set(lineages["to_cluster"])
    fates = table(cli, project_file, "fates", tmp_path)
    np.testing.assert_allclose(fates[adata.obs["term_states_fwd"].cat.categories], adata.obsm["lineages_fwd"], 1e-6)
    assert list(table(cli, project_file, "drivers", tmp_path).columns) == ["gene", "end", "correlation", "q_value"]

    gene = (adata.var["half_life_hi"] / adata.var["half_life_lo"]).idxmin()
    trend = table(cli, project_file, "trends", tmp_path, "--gene", gene).query("lineage == 'Fate A'")
    on_the_way = adata[adata.obs["true_branch"] != "B", gene]
    slopes = np.interp(on_the_way.obs["shared_time"], trend["time"], np.gradient(trend["spliced"], trend["time"]))
    assert np.corrcoef(slopes, on_the_way.layers["velocity"].ravel())[0, 1] > 0.9


def test_what_the_user_knows_is_kept(cli: Cli, counts_file: Path, tmp_path: Path) -> None:
    (tmp_path / "genes.txt").write_bytes(b"\xef\xbb\xbfgene\r\ngene1\r\nGene2\r\n")
    result = tmp_path / "project.h5ad"
    known = ["--end", "clusters=Fate A", "--end", "clusters=Early B", "--hours", 30]
    said = cli("run", counts_file, "-o", result, "--exclude-genes", tmp_path / "genes.txt", *known)
    assert "point against" not in said
    assert "point against" in cli("run", result, "-o", tmp_path / "again.h5ad", "--root", "clusters=Fate B")
    project = anndata.read_h5ad(tmp_path / "again.h5ad")
    assert list(project.obs["term_states_fwd"].cat.categories) == ["Fate A", "Early B"]
    assert project.obs["shared_time"].max() == pytest.approx(30, abs=0.1)
    assert not {"Gene1", "Gene2"} & set(project.var_names)
    assert "true_time" in cli("run", counts_file, "-o", result, "--time-column", "age", status=1)
