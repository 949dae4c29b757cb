"""Write the cells of the ends that CellRank or Palantir finds unaided. Neither is told how many there are."""

import sys

import pandas as pd
import scanpy as sc
import scvelo as scv
from anndata import AnnData

MOST_STATES = 25


def cellrank_ends(data: AnnData) -> pd.Series:
    """From scVelo's velocities mixed with the cells' likeness, in the usual shares. The eigengap counts the states."""
    import cellrank as cr

    scv.pp.moments(data, n_pcs=None, n_neighbors=None)
    scv.tl.velocity(data, mode="stochastic")
    by_velocity = cr.kernels.VelocityKernel(data).compute_transition_matrix(show_progress_bar=False)
    estimator = cr.estimators.GPCCA(
        0.8 * by_velocity + 0.2 * cr.kernels.ConnectivityKernel(data).compute_transition_matrix()
    )
    estimator.compute_schur(n_components=MOST_STATES, method="brandts")
    estimator.compute_macrostates()
    estimator.predict_terminal_states(allow_overlap=True)
    return estimator.terminal_states.dropna()


def palantir_ends(data: AnnData, first: str) -> pd.Series:
    import palantir

    palantir.utils.run_diffusion_maps(data, n_components=MOST_STATES)
    palantir.utils.determine_multiscale_space(data)
    cells = palantir.core.run_palantir(data, first, n_jobs=2).branch_probs.columns
    return pd.Series(range(len(cells)), cells)


def main(peer: str, source: str, first: str, result: str) -> None:
    data = sc.read_h5ad(source)
    data.X = data.layers["spliced"].copy()
    scv.pp.filter_and_normalize(data, min_shared_counts=20, n_top_genes=2000)
    sc.pp.pca(data, n_comps=30)
    sc.pp.neighbors(data, n_pcs=30, n_neighbors=30)
    ends = cellrank_ends(data) if peer == "CellRank" else palantir_ends(data, first)
    ends.rename("end").to_csv(result, index_label="cell")


if __name__ == "__main__":
    main(*sys.argv[1:])
