"""The rows for doublets, damaged cells and ambient RNA."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import scanpy as sc
from graph_scores import Traced, agreement, are_true_ends, traced, true_fates
from measure import row
from scipy import sparse
from simulated_faults import DAMAGES, resting_in_soup, straight_transition, with_faults
from simulated_shapes import SHAPES, Design, simulate
from sklearn.metrics import average_precision_score
from truth_sets import DATA, PANCREAS, PANCREAS_FATES, SETS, TruthSet


def mean_and_least(values: pd.Series) -> str:
    return f"{values.mean():.3f}, least {values.min():.3f}"


def calls(result: Traced, data: anndata.AnnData) -> dict[str, float]:
    truth, flagged = data.obs["true_fault"].loc[result.cells.index], result.cells["quality"] != "ok"
    scores = {"damaged": "damage_score", "doublet": "doublet_score"}
    areas = {
        f"area {fault}": average_precision_score(truth == fault, result.cells[score])
        for fault, score in scores.items()
        if (truth == fault).any()
    }
    return areas | dict(flagged.groupby(truth).mean())


def faulty_pancreas(folder: Path) -> None:
    sound = anndata.read_h5ad(PANCREAS.file)

    def fates(result: Traced) -> pd.DataFrame:
        return result.chances.T.groupby(result.end_labels(sound.obs["clusters"].astype(str))).sum().T

    def scores(data: anndata.AnnData) -> dict[str, float]:
        result = traced(data, folder)
        right = len(result.chances.columns) == 4 and list(fates(result)) == list(PANCREAS_FATES)
        return calls(result, data) | {"right": right, "agreement": agreement(fates(result), clean)}

    clean = fates(traced(sound, folder))
    runs = pd.DataFrame([scores(with_faults(sound, seed, 0.06, 0.04, 0.05)) for seed in range(30)])
    row("Faulty pancreas, 30 seeds: exactly its four ends", runs["right"].sum(), ">= 27")
    row("Its fates against the clean run's", mean_and_least(runs["agreement"]), ">= 0.9")
    row("Area under precision and recall, damage", mean_and_least(runs["area damaged"]), ">= 0.95")
    row("Area under precision and recall, doublets", mean_and_least(runs["area doublet"]), ">= 0.8")
    row(
        "Flagged of the damaged, doublets, sound",
        ", ".join(f"{runs[x].mean():.1%}" for x in ("damaged", "doublet", "ok")),
    )
    for damage in DAMAGES:
        runs = pd.DataFrame([scores(with_faults(sound, seed, 0, 0.15, 0, damage)) for seed in range(5)])
        row(
            f"15% {damage}, five seeds: four ends; area",
            f"{runs['right'].sum()}; {mean_and_least(runs['area damaged'])}",
        )


def hashed_doublets(folder: Path) -> None:
    """These counts have one layer. The doublet score reads the sum of both, so they are dealt into two at random."""
    data = anndata.read_h5ad(DATA / "trees" / "doublets_hashing.h5ad")
    counts = sparse.csr_matrix(data.X)
    unspliced = counts.copy()
    unspliced.data = np.random.default_rng(0).binomial(counts.data.astype(int), 0.2).astype(counts.dtype)
    data.layers = {"spliced": counts - unspliced, "unspliced": unspliced}
    ours = traced(data, folder).cells["doublet_score"]
    sc.pp.scrublet(data, threshold=0.25)
    for name, scores in (("Veloscope", ours), ("Scrublet", data.obs["doublet_score"])):
        row(f"Hashed doublets, {name}: area", average_precision_score(data.obs["doublet"].loc[scores.index], scores))


def real_sets(folder: Path) -> None:
    for truth in [*(each for each in SETS if not each.name.startswith("sim_")), TruthSet("kidney_mature")]:
        cells = traced(anndata.read_h5ad(truth.file), folder).cells["quality"]
        row(f"{truth.name}: doublets, damaged", ", ".join(f"{(cells == x).mean():.1%}" for x in ("doublet", "damaged")))


def clean_simulations(folder: Path) -> None:
    shapes = [
        Design(shape, cells, cells, spread) for shape in SHAPES for cells in (200, 800, 3001) for spread in (0.35, 0.7)
    ]
    trees = [Design("tree", 10_000, seed, fates=6, rare_cells=120) for seed in range(6)]
    shares, missed = [], 0
    for design in shapes + trees:
        data = simulate(design)
        result = traced(data, folder)
        shares.append((result.cells["quality"] != "ok").mean())
        if design in trees:
            missed += len(true_fates(data)) - are_true_ends(result.end_labels(data.obs["true_branch"]), data).sum()
    row(f"{len(shares)} clean simulations: most flagged", f"{max(shares):.2%}", "<= 1%")
    row("Fates missed in the six trees with a rare one", missed, "0")
    runs = (traced(straight_transition(seed, (0.02, 0.05, 0.1)[seed % 3]), folder) for seed in range(30))
    flagged = np.array([(result.cells["quality"] != "ok").mean() for result in runs])
    row("30 straight transitions: flagged", f"{flagged.mean():.2%}, most {flagged.max():.2%}", "<= 1%")
    row("Those with over 1% flagged", (flagged > 0.01).sum(), "0")


def soups(folder: Path) -> None:
    for uneven in (False, True):
        verdicts = [
            traced(resting_in_soup(seed, (0.1, 0.2, 0.3)[seed % 3], uneven), folder).trust for seed in range(30)
        ]
        counts = ", ".join(str(verdicts.count(level)) for level in ("none", "weak", "good"))
        row(f"Resting types in 30 {'uneven' if uneven else 'even'} soups: none, weak, good", counts, "never good")
