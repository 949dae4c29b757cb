"""Run scVelo's dynamical or stochastic mode from file to file, as its tutorial does, and time each stage."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def timed(stage: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    print(f"timing {stage} {time.perf_counter() - start:.3f}", file=sys.stderr)


def main(mode: str, source: str, result: str) -> None:
    with timed("import"):
        import scanpy as sc
        import scvelo as scv
    with timed("read"):
        data = sc.read_h5ad(source)
        if data.X is None:
            data.X = data.layers["spliced"].copy()
    with timed("cells"):
        scv.pp.filter_and_normalize(data, min_shared_counts=20, n_top_genes=2000)
        sc.pp.pca(data, n_comps=30)
        sc.pp.neighbors(data, n_pcs=30, n_neighbors=30)
        scv.pp.moments(data, n_pcs=None, n_neighbors=None)
    if "X_umap" not in data.obsm:
        with timed("layout"):
            sc.tl.umap(data)
    if mode == "dynamical":
        with timed("fits"):
            scv.tl.recover_dynamics(data, n_jobs=2, show_progress_bar=False)
    with timed("walk"):
        scv.tl.velocity(data, mode=mode)
        scv.tl.velocity_graph(data, n_jobs=2, show_progress_bar=False)
        scv.tl.velocity_embedding(data, basis="umap")
        if mode == "dynamical":
            scv.tl.latent_time(data)
    with timed("write"):
        data.write_h5ad(result)


if __name__ == "__main__":
    main(*sys.argv[1:])
