"""`--batch` beside harmonypy."""

import importlib
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

import anndata
import measure
import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree
from truth_sets import DATA


def judge(points: NDArray[np.float32], samples: NDArray[np.str_], labels: NDArray[np.str_]) -> str:
    """Of 30 neighbours: those from other samples over chance's share, and those with the cell's own label."""
    some = np.arange(0, len(points), len(points) // 2000 + 1)
    neighbours = np.asarray(KDTree(points).query(points[some], 31)[1])[:, 1:]
    shares = np.unique(samples, return_counts=True)[1] / len(samples)
    mixing = np.mean(samples[neighbours] != samples[some, None]) / (1 - np.sum(shares**2))
    return f"mixing {mixing:.2f}, own label {np.mean(labels[neighbours] == labels[some, None]):.3f}"


def thinned_pancreas(file: Path) -> None:
    """Real cells dealt to two libraries, each of which loses molecules gene by gene. The second lacks Alpha cells."""
    data = anndata.read_h5ad(DATA / "pancreas.h5ad")
    random = np.random.default_rng(0)
    library = np.where(data.obs["clusters"] == "Alpha", 0, random.integers(2, size=data.n_obs))
    for layer in ("spliced", "unspliced"):
        kept = np.exp(0.4 * random.normal(size=(2, data.n_vars)))
        kept *= np.array([[1.0], [0.5]]) / kept.max(axis=0)
        counts = data.layers[layer].tocoo()
        counts.data = random.binomial(counts.data.astype(int), kept[library[counts.row], counts.col]).astype("f4")
        data.layers[layer] = counts.tocsr()
    data.obs["sample"] = library.astype(str)
    data.write_h5ad(file)


def scores(programs: Path, folder: Path) -> Iterator[tuple[str, str]]:
    harmonypy = importlib.import_module("harmonypy")
    cli = programs / "veloscope-cli"
    measure.run(cli, "simulate", "two-libraries", "--genes", 800, "-o", folder / "libraries.h5ad")
    measure.run(cli, "simulate", "knock-out", "--cells", 40_000, "--genes", 800, "-o", folder / "animals.h5ad")
    studies: dict[str, list[object]] = {
        "two-libraries": [folder / "libraries.h5ad"],
        "Eight animals, 40,000 cells": [folder / "animals.h5ad"],
    }
    if DATA.exists():
        thinned_pancreas(folder / "thinned.h5ad")
        studies["Thinned pancreas"] = [folder / "thinned.h5ad"]
        studies["Kidney"] = [DATA / "truth" / "kidney_mature.h5ad"]
    plain, corrected = folder / "plain.h5ad", folder / "corrected.h5ad"
    for name, inputs in studies.items():
        measure.run(cli, "run", *inputs, "--no-layers", "-o", plain)
        measure.run(cli, "run", *inputs, "--no-layers", "--batch", "sample", "-o", corrected)
        before, after = anndata.read_h5ad(plain), anndata.read_h5ad(corrected)
        samples = np.asarray(before.obs["sample"], dtype=str)
        labels = np.asarray(before.obs["clusters"], dtype=str)
        start = time.process_time()
        theirs = harmonypy.run_harmony(before.obsm["X_pca"], {"sample": samples}, "sample", verbose=False, ncores=1)
        seconds = time.process_time() - start
        for method, points in (
            ("uncorrected", before.obsm["X_pca"]),
            ("harmonypy", theirs.Z_corr),
            ("--batch", after.obsm["X_pca"]),
        ):
            yield f"{name}, {method}", judge(np.asarray(points), samples, labels)
        yield f"{name}, CPU seconds: harmonypy", f"{seconds:.2f}"
        ours = subprocess.run([programs / "study_accuracy", "time", plain], capture_output=True, text=True, check=True)
        for line in ours.stdout.splitlines():
            check, value, _ = line.split("\t")
            yield f"{name}, CPU seconds: {check}", f"{float(value):.2f}"
