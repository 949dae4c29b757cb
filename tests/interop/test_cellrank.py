"""CellRank takes Veloscope's walk and velocities, and agrees with its reach probabilities."""

from pathlib import Path

import anndata
import cellrank as cr
import numpy as np
import pandas as pd
from conftest import Cli


def test_fate_probabilities_equal_reach_probabilities(
    cli: Cli, adata: anndata.AnnData, project_file: Path, tmp_path: Path
) -> None:
    late = adata.obs[adata.obs["true_time"] > adata.obs["true_time"].quantile(0.9)]
    fates = late["true_branch"].value_counts().index[:2]
    target, taboo = (late.index[late["true_branch"] == fate].tolist() for fate in fates)
    (tmp_path / "target").write_text("\n".join(target))
    (tmp_path / "taboo").write_text("\n".join(taboo))
    table = tmp_path / "hit.csv"
    cli("hit", project_file, "--target", f"@{tmp_path}/target", "--taboo", f"@{tmp_path}/taboo", "-o", table)
    ours = pd.read_csv(table)["reach_probability"]

    kernel = cr.kernels.PrecomputedKernel(adata, obsp_key="T_fwd")
    estimator = cr.estimators.GPCCA(kernel)
    estimator.set_terminal_states({"target": target, "taboo": taboo})
    estimator.compute_fate_probabilities(solver="direct", use_petsc=False, show_progress_bar=False)
    assert ours.between(0.05, 0.95).sum() > 50
    np.testing.assert_allclose(ours, estimator.fate_probabilities["target"].X.ravel(), atol=1e-6)


def test_the_velocity_kernel_moves_forward_in_time(adata: anndata.AnnData) -> None:
    velocity = cr.kernels.VelocityKernel(adata).compute_transition_matrix(softmax_scale=4, show_progress_bar=False)
    undirected = cr.kernels.ConnectivityKernel(adata).compute_transition_matrix()
    time = adata.obs["true_time"].to_numpy()
    np.testing.assert_allclose(velocity.transition_matrix.sum(axis=1), 1, atol=1e-6)
    assert np.mean(velocity.transition_matrix @ time > undirected.transition_matrix @ time) > 0.7
