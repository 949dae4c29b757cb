"""Write the pseudotime of Scanpy's diffusion method or of Palantir, from one layer and one root cell."""

import sys

import numpy as np
import pandas as pd
import scanpy as sc
from anndata import AnnData


def diffusion_pseudotime(data: AnnData, root: int) -> pd.Series:
    data.uns["iroot"] = root
    sc.tl.diffmap(data)
    sc.tl.dpt(data)
    return data.obs["dpt_pseudotime"]


def palantir_pseudotime(data: AnnData, root: int) -> pd.Series:
    import palantir

    palantir.utils.run_diffusion_maps(data)
    palantir.utils.determine_multiscale_space(data)
    return palantir.core.run_palantir(data, data.obs_names[root], n_jobs=2).pseudotime


def main(peer: str, source: str, cluster: str, result: str) -> None:
    """Each gets its tutorial's preparation, and the cell of `cluster` that lies nearest to that cluster's middle."""
    data = sc.read_h5ad(source)
    sc.pp.normalize_total(data)
    sc.pp.log1p(data)
    sc.pp.pca(data, n_comps=30)
    sc.pp.neighbors(data, n_pcs=30)
    roots = np.flatnonzero(data.obs["clusters"] == cluster)
    points = data.obsm["X_pca"][roots]
    root = int(roots[np.linalg.norm(points - points.mean(axis=0), axis=1).argmin()])
    times = palantir_pseudotime(data, root) if peer == "Palantir" else diffusion_pseudotime(data, root)
    times.rename("time").to_csv(result, index_label="cell")


if __name__ == "__main__":
    main(*sys.argv[1:])
