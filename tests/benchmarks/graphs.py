"""The rows for the lineage graph: simple shapes, whole tissues, rare fates, and the pancreas in many runs."""

import sys
from collections.abc import Callable, Iterator
from itertools import combinations
from pathlib import Path

import anndata
import numpy as np
import pandas as pd
from graph_scores import (
    OUTLINES,
    Traced,
    agreement,
    are_true_ends,
    own_fate_chances,
    reachable_chance,
    traced,
    true_fates,
)
from measure import row, run
from scipy import sparse
from simulated_shapes import Design, simple_designs, simulate, without_lag
from truth_sets import DATA, PANCREAS, PANCREAS_FATES, TruthSet

FIRM_SUPPORT = 0.8
PEER_CELLS = 4000
"""CellRank's default solver needs memory and time that grow with the square and the cube of the cells."""


class Simulations:
    """Runs them, and counts over all of them how many of the ends with firm support are true."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.firm_ends: list[bool] = []

    def trace(self, data: anndata.AnnData) -> tuple[Traced, pd.Series]:
        """The result, and whether each of its ends is true."""
        result = traced(data, self.folder)
        true = are_true_ends(result.end_labels(data.obs["true_branch"]), data)
        self.firm_ends += list(true[result.end_supports() >= FIRM_SUPPORT])
        return result, true

    def shapes(self, designs: list[Design]) -> None:
        wrong, clocks = [], []
        for design in designs:
            data = simulate(design)
            result, true = self.trace(data)
            if result.outline() != OUTLINES[design.shape] or not true.all():
                wrong.append(f"a {design.shape} of {design.cells:,} (seed {design.seed}, trust {result.trust})")
            if design.shape == "line":
                clocks.append(result.cells["shared_time"].corr(data.obs["true_time"]))
        row(f"{len(designs)} lines, rings, forks and joins: true graphs", len(designs) - len(wrong), ">= 57")
        row("Wrong graphs", "; ".join(wrong) or "none")
        timed = pd.Series(clocks).dropna()
        row("Lines with a clock", f"{len(timed)} of {len(clocks)}")
        row("Their Pearson with the true time", f"{timed.mean():.3f}, least {timed.min():.3f}", ">= 0.98")

    def tissues(self, make: Callable[[int, int], anndata.AnnData]) -> None:
        """`make` takes the number of fates and a seed."""
        for fates in (6, 10, 20):
            found, false, reachable, own = [], [], [], []
            for seed in range(5):
                data = make(fates, seed)
                result, true = self.trace(data)
                found.append(true.sum())
                false.append((~true).sum())
                reachable.append(reachable_chance(result, data))
                own += own_fate_chances(result)
            name = f"{fates} fates, five seeds"
            row(f"{name}: fates found", f"{sum(found)} of {5 * fates}", ">= 90%")
            row(f"{name}: most false ends in a run", max(false), "<= 1")
            row(f"{name}: chance on reachable fates", f"{np.mean(reachable):.3f}, least {min(reachable):.3f}", ">= 0.9")
            row(f"{name}: a last segment's chance of its fate", f"{np.mean(own):.3f}, least {min(own):.3f}", ">= 0.8")

    def rare_fate(self, data: anndata.AnnData, target: str) -> None:
        result, _ = self.trace(data)
        branches = data.obs["true_branch"]
        rarest = branches[branches.isin(true_fates(data))].value_counts().idxmin()
        unplaced = result.cells["segment"][branches == rarest].isna()
        found = "found" if rarest in list(result.end_labels(branches)) else f"missed, {unplaced.mean():.0%} unplaced"
        row(f"A fate of {len(unplaced)} cells among {data.n_obs:,}", found, target)

    def calibration(self) -> None:
        row("Ends with a support of 0.8 that are true", f"{sum(self.firm_ends)} of {len(self.firm_ends)}", ">= 95%")


def simulations(folder: Path) -> None:
    runs = Simulations(folder)
    runs.shapes(simple_designs())
    runs.tissues(lambda fates, seed: simulate(Design("tree", 1500 * fates, seed, fates=fates)))
    runs.rare_fate(simulate(Design("tree", 30_000, 0, fates=6, rare_cells=120)), "found")
    runs.rare_fate(simulate(Design("tree", 100_000, 1, fates=6, rare_cells=100)), "found or unplaced")
    runs.calibration()
    verdicts = [traced(without_lag(seed), folder).trust for seed in range(10)]
    row("Ten deep lines without a lag: trust is none", verdicts.count("none"), "10")


def pancreas_variants(data: anndata.AnnData) -> Iterator[anndata.AnnData]:
    """Six each: as it is, with its genes or cells in another order, with 80% of its cells, and at half its depth."""
    for rng in map(np.random.default_rng, range(6)):
        yield data
        yield data[:, rng.permutation(data.n_vars)].copy()
        yield data[rng.permutation(data.n_obs)].copy()
        yield data[rng.random(data.n_obs) < 0.8].copy()
        shallow = data.copy()
        for name in ("spliced", "unspliced"):
            layer = shallow.layers[name] = sparse.csr_matrix(data.layers[name], copy=True)
            layer.data = rng.binomial(layer.data.astype(int), 0.5).astype(np.float32)
        yield shallow


def pancreas_runs(folder: Path) -> None:
    data = anndata.read_h5ad(PANCREAS.file)
    chances, own, right = [], [], 0
    for seed, variant in enumerate(pancreas_variants(data)):
        result = traced(variant, folder, seed)
        ends = result.end_labels(data.obs["clusters"].astype(str))
        right += sorted(ends) == list(PANCREAS_FATES)
        chances.append(result.chances.T.groupby(ends).sum().T)
        own += own_fate_chances(result)
    pairs = [agreement(*pair) for pair in combinations(chances, 2)]
    row(f"Pancreas, {len(chances)} runs: exactly its four ends", right, ">= 29")
    row("Pancreas: agreement of two runs' fates", f"{np.mean(pairs):.3f}, least {min(pairs):.3f}", ">= 0.95")
    row("Pancreas: a last segment's chance of its fate", f"{np.mean(own):.3f}, least {min(own):.3f}", ">= 0.8")


def hard_cases(folder: Path) -> None:
    for name, shape in (("fading", "line"), ("ring", "ring")):
        data = anndata.read_h5ad(DATA / "hard" / f"{name}.h5ad")
        result = traced(data, folder)
        row(f"{name}: the true graph", str(result.outline() == OUTLINES[shape]), "True")
        if shape == "line":
            row(f"{name}: Pearson of the clock", result.cells["shared_time"].corr(data.obs["true_time"]), ">= 0.98")
    cycle = traced(anndata.read_h5ad(TruthSet("sim_velosim_cycle").file), folder)
    row("sim_velosim_cycle: segments on a cycle", f"{cycle.segments['cycle'].sum()} of {len(cycle.segments)}", "all")
    limbus = anndata.read_h5ad(TruthSet("limbus_monkey").file)
    ends = traced(limbus, folder).end_labels(limbus.obs["clusters"].astype(str))
    row("limbus_monkey: ends", ", ".join(ends) or "none", "no basal cells")


def peer_ends(data: anndata.AnnData, first: str, labels: pd.Series, folder: Path) -> Iterator[tuple[str, pd.Series]]:
    """For each program, the commonest label in each of its ends. Palantir is told the true first cell."""
    yield "Veloscope", traced(data, folder).end_labels(labels)
    for peer in ("CellRank", "Palantir"):
        script = Path(__file__).with_name("peer_ends.py")
        run(sys.executable, script, peer, folder / "counts.h5ad", first, folder / "ends.csv")
        ends = pd.read_csv(folder / "ends.csv", index_col="cell")["end"]
        yield peer, labels.loc[ends.index].groupby(ends).agg(lambda own: own.mode()[0])


def peers(folder: Path) -> None:
    for fates in (6, 10, 20):
        data = simulate(Design("tree", PEER_CELLS, 1, fates=fates))
        for name, ends in peer_ends(data, data.obs["true_time"].idxmin(), data.obs["true_branch"], folder):
            true = are_true_ends(ends, data)
            row(f"{fates} fates in {PEER_CELLS:,} cells, {name}: true and false ends", f"{true.sum()}, {(~true).sum()}")
    if PANCREAS.file.exists():
        data = anndata.read_h5ad(PANCREAS.file)
        labels = data.obs["clusters"].astype(str)
        ductal = data[labels == "Ductal"]
        middle = np.linalg.norm(ductal.obsm["X_umap"] - ductal.obsm["X_umap"].mean(axis=0), axis=1).argmin()
        for name, ends in peer_ends(data, ductal.obs_names[middle], labels, folder):
            row(f"Pancreas, {name}: ends", ", ".join(sorted(ends)), ", ".join(PANCREAS_FATES))
