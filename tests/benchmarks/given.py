"""The rows for what the user gives: drawn lineages, and a start for counts with one layer."""

import sys
from collections import Counter
from pathlib import Path

import anndata
import pandas as pd
from graph_scores import Traced, traced_file
from measure import CLI, median_run, row, run
from truth_sets import DATA, PANCREAS, PANCREAS_FATES, PANCREAS_STAGES, SETS

SEEDS = range(10)


def span(values: list[float]) -> str:
    return f"{min(values):.2f} to {max(values):.2f}"


def labels_of(result: Traced) -> pd.Series:
    return result.cells["clusters"].astype(str)


def share_heading_for(result: Traced, cluster: str, end_clusters: set[str]) -> float:
    """The share of the cluster's cells whose likeliest end lies in one of those clusters."""
    likeliest = result.chances[labels_of(result) == cluster].idxmax(axis=1)
    return float(likeliest.map(result.end_labels(labels_of(result))).isin(end_clusters).mean())


def drawn_lineages(folder: Path) -> None:
    marrow = next(truth for truth in SETS if "marrow" in truth.name)
    lineages = [f"--lineage={'>'.join(path)}" for path in marrow.paths]
    runs = [traced_file(marrow.file, folder, "--seed", seed, *lineages) for seed in SEEDS]
    for fate in (path[-1] for path in marrow.paths):
        shares = [share_heading_for(result, fate, {fate}) for result in runs]
        row(f"Marrow, three lineages drawn: {fate} cells that give their own fate the most", span(shares), ">= 0.8")

    forwards = [*PANCREAS_STAGES, "Beta"]
    for path, target in ((forwards[::-1], len(SEEDS)), (["Beta", "Pre-endocrine"], len(SEEDS)), (forwards, 0)):
        lineage = ">".join(path)
        runs = [traced_file(PANCREAS.file, folder, "--seed", seed, "--lineage", lineage) for seed in SEEDS]
        row(f"Pancreas, {lineage}: seeds disputed", sum(each.segments["disputed"].any() for each in runs), str(target))
        every = [f"--lineage={'>'.join([*PANCREAS_STAGES, fate])}" for fate in PANCREAS_FATES]
    runs = [traced_file(PANCREAS.file, folder, "--seed", seed, *every) for seed in SEEDS]
    row("Pancreas, its four lineages: seeds disputed", sum(each.segments["disputed"].any() for each in runs), "0")
    timed = median_run(CLI, "run", PANCREAS.file, "-o", folder / "timed.h5ad", "--timings", "--lineage", lineage)
    stages = list(timed.stages)
    later = [timed.stages[stage] for stage in stages[stages.index("edits") :] if stage not in ("fits", "write")]
    row("Pancreas: seconds for the stages that follow an edit", sum(later), "<= 2")


def from_a_root(name: str, source: Path, root: str, truth: pd.Series, folder: Path, target: str = "") -> list[Traced]:
    """Prints the ends, and Spearman's correlation of each program's pseudotime with the truth."""
    runs = [traced_file(source, folder, "--seed", seed, "--root", f"clusters={root}") for seed in SEEDS]
    ends = Counter(", ".join(sorted(result.end_labels(labels_of(result)))) for result in runs)
    row(f"{name}: ends", "; ".join(f"{names} ({seeds} seeds)" for names, seeds in ends.most_common()))
    row(f"{name}: order", span([result.cells["latent_time"].corr(truth, "spearman") for result in runs]), target)
    for peer in ("DPT", "Palantir"):
        run(sys.executable, Path(__file__).with_name("peer_order.py"), peer, source, root, folder / "times.csv")
        times = pd.read_csv(folder / "times.csv", index_col="cell", dtype={"cell": str})["time"]
        row(f"{name}: order by {peer}", f"{times.corr(truth, 'spearman'):.2f}")
    return runs


def without_unspliced(source: Path, folder: Path) -> tuple[Path, pd.DataFrame]:
    data = anndata.read_h5ad(source)
    anndata.AnnData(data.layers["spliced"], data.obs, data.var, obsm=dict(data.obsm)).write_h5ad(folder / "one.h5ad")
    return folder / "one.h5ad", data.obs


def one_layer(folder: Path) -> None:
    source, cells = without_unspliced(PANCREAS.file, folder)
    stages = dict(zip(PANCREAS_STAGES, range(4), strict=True)) | dict.fromkeys(PANCREAS_FATES, 4)
    from_a_root("Pancreas", source, "Ductal", cells["clusters"].astype(str).map(stages), folder, ">= 0.93")
    source, cells = without_unspliced(DATA / "truth" / "mesc_pacini.h5ad", folder)
    later = cells["day"][cells["day"] > 0]  # day 0 is an island of its own, which a root does not join to the rest
    from_a_root("mesc_pacini, days 1 to 4", source, "d1", later, folder)
    for name, root, column, target in (("cellmix_tian", "3-3-3", "step", ""), ("lps_shalek", "1h", "hours", ">= 0.8")):
        source = DATA / "trees" / f"{name}.h5ad"
        from_a_root(name, source, root, anndata.read_h5ad(source).obs[column], folder, target)

    source = DATA / "trees" / "myeloid_paul.h5ad"
    runs = [traced_file(source, folder, "--seed", seed, "--root", "clusters=Multipotent progenitors") for seed in SEEDS]
    for arm in ({"Erythrocyte"}, {"Monocytes", "Neutrophils"}):
        for cluster in sorted(arm):
            shares = [share_heading_for(result, cluster, arm) for result in runs]
            row(f"myeloid_paul: {cluster} that head for an end of their own arm", span(shares))
