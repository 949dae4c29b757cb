"""Timing a program, and scoring the h5ad that it wrote, alike for Veloscope and scVelo."""

import os
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from anndata.io import read_elem
from scipy.stats import spearmanr

STAGES = {"Ductal": 0, "Ngn3 low EP": 1, "Ngn3 high EP": 2, "Pre-endocrine": 3}
FATES = ["Alpha", "Beta", "Delta", "Epsilon"]
STEPS = [*zip(STAGES, list(STAGES)[1:], strict=False), *(("Pre-endocrine", fate) for fate in FATES)]


@dataclass
class Run:
    seconds: float
    gigabytes: float
    stages: dict[str, float]

    def stage_text(self) -> str:
        return ", ".join(f"{name} {seconds:.3g}" for name, seconds in self.stages.items())


def run(*command: object) -> Run:
    """Wall time, the peak memory of the largest process, and the `timing` lines."""
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in command], stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        log.seek(0)
        output = log.read()
    if status != 0:
        raise SystemExit(f"{command[0]} failed:\n{output}")
    timings = [line.split() for line in output.splitlines() if line.startswith("timing ")]
    return Run(seconds, usage.ru_maxrss * 1024 / 1e9, {name: float(value) for _, name, value in timings})


def median_run(*command: object, repeats: int = 5) -> Run:
    return sorted((run(*command) for _ in range(repeats)), key=lambda each: each.seconds)[repeats // 2]


def pancreas_scores(path: Path) -> tuple[float, float]:
    """Cross-boundary direction correctness on the UMAP, and Spearman of latent time with the known stage."""
    with h5py.File(path) as file:
        labels = np.asarray(read_elem(file["obs/clusters"]))
        latent_time = file["obs/latent_time"][:]
        places, arrows = file["obsm/X_umap"][:], file["obsm/velocity_umap"][:]
        graph = read_elem(file["obsp/distances"])
    means = []
    for before, after in STEPS:
        cosines = []
        for cell in np.flatnonzero(labels == before):
            neighbours = graph.indices[graph.indptr[cell] : graph.indptr[cell + 1]]
            ways = places[neighbours[labels[neighbours] == after]] - places[cell]
            if len(ways) > 0:
                lengths = np.linalg.norm(ways, axis=1) * np.linalg.norm(arrows[cell])
                cosines.append(np.mean(ways @ arrows[cell] / np.maximum(lengths, 1e-30)))
        means.append(np.mean(cosines))
    stages = [STAGES.get(label, len(STAGES)) for label in labels]
    return float(np.mean(means)), float(spearmanr(latent_time, stages).statistic)


def true_order(path: Path) -> float:
    with h5py.File(path) as file:
        return float(spearmanr(file["obs/latent_time"][:], file["obs/true_time"][:]).statistic)
