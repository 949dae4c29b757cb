"""Writers of the files that counting tools leave, for simulated counts."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import anndata
import loompy
import numpy as np
from scipy import io, sparse


def write_h5ad(path: Path, data: anndata.AnnData, layers: dict[str, Any], **rest: Any) -> Path:
    anndata.AnnData(**{"obs": data.obs, "var": data.var[[]], "layers": layers, **rest}).write_h5ad(path)
    return path


def write_loom(path: Path, data: anndata.AnnData, sample: str, **columns: Any) -> Path:
    """As velocyto writes it."""
    layers = {name: data.layers[name].T.toarray() for name in ("spliced", "unspliced")}
    cells = {"CellID": [f"{sample}:{name}x" for name in data.obs_names], **columns}
    loompy.create(str(path), {"": layers["spliced"], **layers}, {"Gene": list(data.var_names)}, cells)
    return path


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines))
    return path


def write_matrix(path: Path, matrix: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    io.mmwrite(path, sparse.coo_matrix(matrix).astype(int))


def write_kb_nac(folder: Path, data: anndata.AnnData) -> None:
    for name, layer in {"mature": "spliced", "nascent": "unspliced", "ambiguous": "ambiguous"}.items():
        write_matrix(folder / f"cells_x_genes.{name}.mtx", data.layers[layer])
    write_lines(folder / "cells_x_genes.barcodes.txt", data.obs_names)
    write_lines(folder / "cells_x_genes.genes.txt", data.var["id"])


def principal_plane(data: anndata.AnnData) -> Any:
    """An embedding that follows the counts."""
    counts = data.layers["spliced"].toarray()
    logged = np.log1p(counts / counts.sum(1, keepdims=True) * np.median(counts.sum(1)))
    vectors, values, _ = np.linalg.svd(logged - logged.mean(0), full_matrices=False)
    return vectors[:, :2] * values[:2]
