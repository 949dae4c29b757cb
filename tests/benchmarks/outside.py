"""The rows for other people's data. No program sees their labels."""

import time
from pathlib import Path

import anndata
import h5py
import numpy as np
import pandas as pd
from anndata.io import read_elem
from graph_scores import traced
from measure import CLI, SCVELO, row, run
from scipy.stats import spearmanr
from truth_sets import (
    DATA,
    PANCREAS,
    PANCREAS_FATES,
    SETS,
    TruthSet,
    direction,
    hidden_column,
    hide_labels,
    partial_spearman,
    phase_agreement,
)


def analysed(truth: TruthSet, folder: Path) -> Path:
    hide_labels(truth.file, folder / "counts.h5ad")
    result = folder / f"{truth.name}.h5ad"
    run(CLI, "run", folder / "counts.h5ad", "-o", result)
    return result


def verdict(result: Path) -> str:
    with h5py.File(result) as file:
        supported = (read_elem(file["obs/local_trust"]) != "none").mean()
        return f"{read_elem(file['uns/veloscope/direction_trust'])}, {supported:.0%} of cells"


def directions(folder: Path) -> None:
    """Ours, then scVelo's stochastic and dynamical modes."""
    scores, backwards = [], 0
    for truth in SETS:
        ours = analysed(truth, folder)
        scores.append([direction(truth, ours)])
        backwards += verdict(ours).startswith("good") and scores[-1][0] < 0
        for mode in ("stochastic", "dynamical"):
            run(*SCVELO, mode, folder / "counts.h5ad", folder / "scvelo.h5ad")
            scores[-1].append(direction(truth, folder / "scvelo.h5ad"))
        row(f"Direction, {truth.name}", "{:.2f}; scVelo {:.2f}, {:.2f}".format(*scores[-1]) + f" ({verdict(ours)})")
    row("Direction, mean", "{:.2f}; scVelo {:.2f}, {:.2f}".format(*np.mean(scores, axis=0)), ">= 0.5")
    row("Sets that are called good and point backwards", backwards, "0")
    row("Sets more than 0.1 behind scVelo's better mode", sum(max(each) - each[0] > 0.1 for each in scores), "<= 2")
    cycle = folder / "u2os_merfish.h5ad"
    phases = hidden_column(TruthSet("u2os_merfish").file, cycle, "phase")
    row("u2os_merfish: phase agreement", phase_agreement(cycle, phases), ">= 0.85")
    kidney = anndata.read_h5ad(TruthSet("kidney_mature").file)
    verdicts = [traced(kidney, folder, seed).trust for seed in range(8)]
    row("kidney_mature: trust with eight seeds", ", ".join(verdicts), "none")


def measured_half_lives(project: anndata.AnnData) -> None:
    genes = project.var.assign(level=np.asarray(project.layers["spliced"].mean(axis=0)).ravel())
    genes = genes.join(pd.read_csv(DATA / "truth" / "half_lives_mouse.csv", index_col="gene"), how="inner")
    ours, measured, level = genes[["half_life", "half_life_score", "level"]].dropna().to_numpy().T
    row("Pancreas: genes with a measured half-life", len(ours), ">= 300")
    row("Pancreas: Spearman with measured half-lives", spearmanr(ours, measured).statistic, ">= 0.3")
    row("Pancreas: the same without mean expression", partial_spearman(ours, measured, level))
    row("Pancreas: Spearman of mean expression alone", spearmanr(level, measured).statistic)


def pancreas_fates(result: Path, project: anndata.AnnData, labels: pd.Series) -> None:
    ends = labels.groupby(project.obs["term_states_fwd"], observed=False).agg(lambda cells: cells.mode()[0])
    row("Pancreas: ends", ", ".join(ends), ", ".join(PANCREAS_FATES))
    run(CLI, "export", result, "--table", "drivers", "-o", result.with_suffix(".csv"))
    drivers = pd.read_csv(result.with_suffix(".csv"))
    for place, (end, fate) in enumerate(ends.items()):
        own = project.obsm["lineages_fwd"][(labels == fate).to_numpy(), place].mean()
        row(f"Pancreas: {fate} cells' chance of their own fate", own, ">= 0.45" if fate == "Epsilon" else ">= 0.65")
        if marker := PANCREAS_FATES.get(fate):
            row(
                f"Pancreas: rank of {marker}",
                drivers["gene"][drivers["end"] == end].tolist().index(marker) + 1,
                "<= 20",
            )


def halves(folder: Path) -> None:
    """Two estimates agree if, after one common factor, they differ by less than their intervals allow."""
    hide_labels(PANCREAS.file, folder / "counts.h5ad")
    cells = anndata.read_h5ad(folder / "counts.h5ad")
    first = np.random.default_rng(1).random(cells.n_obs) < 0.5
    tables = []
    for chosen in (first, ~first):
        cells[chosen].write_h5ad(folder / "half.h5ad")
        run(CLI, "run", folder / "half.h5ad", "-o", folder / "result.h5ad", "--no-layers")
        tables.append(anndata.read_h5ad(folder / "result.h5ad").var)
    for rate in ("half_life", "steady_ratio"):
        both = np.log(pd.concat([table[[rate, f"{rate}_lo", f"{rate}_hi"]] for table in tables], axis=1).dropna())
        a, a_low, a_high, b, b_low, b_high = both.to_numpy().T
        agree = abs(a - b - np.median(a - b)) <= np.hypot(a_high - a_low, b_high - b_low) / 2
        text = f"{len(a)} genes, {agree.mean():.2f} agree, Pearson {np.corrcoef(a, b)[0, 1]:.2f}"
        row(f"Pancreas halves, {rate}", f"{text}, median hi/lo {np.exp(np.median(a_high - a_low)):.1f}")


def simulated_by_others(truth: TruthSet, folder: Path) -> None:
    result = analysed(truth, folder)
    project = anndata.read_h5ad(result)
    logs = np.log(project.var[["half_life", "half_life_lo", "half_life_hi"]])
    logs["truth"] = -np.log(hidden_column(truth.file, result, "true_gamma", "var"))
    ours, low, high, true = logs.dropna().to_numpy().T
    true = true + np.median(ours - true)
    narrow = high - low < np.log(4)
    row(f"{truth.name}: half-lives held", ((low <= true) & (true <= high)).mean())
    row(
        f"{truth.name}: Pearson of the {narrow.sum()} with hi/lo under 4", np.corrcoef(ours[narrow], true[narrow])[0, 1]
    )
    times = pd.Series(hidden_column(truth.file, result, truth.time), project.obs_names)
    row(f"{truth.name}: Pearson of the clock", project.obs["shared_time"].corr(times))


def rates_and_fates(folder: Path) -> None:
    result = analysed(PANCREAS, folder)
    project = anndata.read_h5ad(result)
    labels = pd.Series(hidden_column(PANCREAS.file, result, "clusters"), project.obs_names)
    measured_half_lives(project)
    beta = project[(labels == "Beta").to_numpy(), "Ins2"]
    late = (beta.obs["latent_time"] > beta.obs["latent_time"].quantile(0.75)).to_numpy()
    row("Pancreas: Ins2 rises in the last quarter of Beta", (beta.layers["velocity"][late] > 0).mean(), ">= 0.7")
    pancreas_fates(result, project, labels)
    halves(folder)
    for truth in SETS:
        if "gfcp" in truth.name:
            simulated_by_others(truth, folder)


def cellrank_seconds(result: Path) -> float:
    """For the same walk and ends, with its default solver."""
    import cellrank as cr

    project = anndata.read_h5ad(result)
    estimator = cr.estimators.GPCCA(cr.kernels.PrecomputedKernel(project, obsp_key="T_fwd"))
    estimator.set_terminal_states(project.obs["term_states_fwd"])
    start = time.perf_counter()
    estimator.compute_fate_probabilities(use_petsc=False, show_progress_bar=False)
    return time.perf_counter() - start
