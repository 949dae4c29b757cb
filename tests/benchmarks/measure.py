"""Timing a program, alike for Veloscope and its peers."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from anndata.io import read_elem
from scipy.stats import spearmanr

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build" / "bin"
CLI = BIN / "veloscope-cli"
SCVELO = [sys.executable, Path(__file__).with_name("scvelo_pipeline.py")]


@dataclass
class Run:
    seconds: float
    gigabytes: float
    stages: dict[str, float]

    def stage_text(self) -> str:
        return ", ".join(f"{name} {seconds:.3g}" for name, seconds in self.stages.items())


def row(check: str, value: float | str, target: str = "") -> None:
    shown = value if isinstance(value, str) else f"{value:.4g}"
    print(f"| {check} | {shown} | {target} |", flush=True)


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


def true_order(path: Path) -> float:
    with h5py.File(path) as file:
        return float(spearmanr(file["obs/latent_time"][:], file["obs/true_time"][:]).statistic)


def product_seconds(path: Path) -> float:
    """A yardstick for the solver that does not depend on the machine."""
    with h5py.File(path) as file:
        walk = read_elem(file["obsp/T_fwd"])
    values = np.ones(walk.shape[0])
    start = time.perf_counter()
    for _ in range(20):
        values = walk @ values
    return (time.perf_counter() - start) / 20
