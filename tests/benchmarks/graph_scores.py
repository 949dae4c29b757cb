"""How a traced graph and its ends are scored against a simulation's truth."""

from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
from anndata import AnnData
from anndata.io import read_elem
from measure import CLI, run


@dataclass
class Traced:
    cells: pd.DataFrame
    """The project's `obs`."""
    chances: pd.DataFrame
    """Cells by ends."""
    segments: pd.DataFrame
    trust: str

    def end_labels(self, labels: pd.Series) -> pd.Series:
        """For each end, the commonest label among its cells."""
        if self.chances.columns.empty:
            return pd.Series([], dtype=labels.dtype)
        groups = labels.loc[self.cells.index].groupby(self.cells["term_states_fwd"], observed=True)
        return groups.agg(lambda own: own.mode()[0]).loc[self.chances.columns]

    def end_supports(self) -> pd.Series:
        return self.end_labels(self.cells["segment"].astype(float)).map(self.segments["support"])

    def outline(self) -> tuple[int, int, int]:
        """How many segments there are, and how many joints where the directed ones start and where they end."""
        directed = self.segments[self.segments["directed"]]
        starts, ends = set(directed["from"]), set(directed["to"])
        return len(self.segments), len(starts - ends), len(ends - starts)


OUTLINES = {"line": (1, 1, 1), "ring": (1, 0, 0), "fork": (3, 1, 2), "join": (3, 2, 1)}


def traced(data: AnnData, folder: Path, seed: int = 0) -> Traced:
    """Runs Veloscope on the counts alone. The graph does not read the embedding, so a random one saves the time."""
    source = folder / "counts.h5ad"
    embedding = np.random.default_rng(0).random((data.n_obs, 2))
    AnnData(obs=data.obs[[]], var=data.var[[]], layers=data.layers, obsm={"X_umap": embedding}).write_h5ad(source)
    return traced_file(source, folder, "--seed", seed)


def traced_file(source: Path, folder: Path, *options: object) -> Traced:
    result, table = folder / "traced.h5ad", folder / "lineages.csv"
    run(CLI, "run", source, "-o", result, "--no-layers", *options)
    run(CLI, "export", result, "--table", "lineages", "-o", table)
    with h5py.File(result) as file:
        cells = read_elem(file["obs"])
        chances = pd.DataFrame(index=cells.index)
        if "lineages_fwd" in file["obsm"]:
            chances = pd.DataFrame(file["obsm/lineages_fwd"][:], cells.index, cells["term_states_fwd"].cat.categories)
        trust = read_elem(file["uns/veloscope/direction_trust"])
    return Traced(cells, chances, pd.read_csv(table, index_col="segment"), trust)


def true_fates(data: AnnData) -> list[int]:
    """The branches that nothing follows. Both origins of a join lead into its third, and a ring has no end."""
    parents = list(data.uns["parent"])
    fates = [branch for branch in range(len(parents)) if branch not in parents]
    return {"ring": [], "join": [2]}.get(data.uns.get("shape"), fates)


def are_true_ends(branches: pd.Series, data: AnnData) -> pd.Series:
    """Of two ends on one fate's branch, the second is false."""
    return branches.isin(true_fates(data)) & ~branches.duplicated()


def reachable_chance(result: Traced, data: AnnData) -> float:
    """The mean over the moving cells of their chances for the ends that descend from their branch."""
    parents = data.uns["parent"]
    branches = data.obs["true_branch"].loc[result.cells.index]
    reachable = pd.Series(0.0, result.cells.index)
    for end, last in result.end_labels(branches).items():
        ancestors = [last]
        while ancestors[-1] >= 0:
            ancestors.append(parents[ancestors[-1]])
        reachable += result.chances[end] * branches.isin(ancestors[:-1])
    return float(reachable[branches >= 0].mean())


def own_fate_chances(result: Traced) -> list[float]:
    """For each end whose segment leads on to nothing, the mean chance of that end in the segment's cells."""
    segments = result.cells["segment"].astype(float)
    last = result.segments.index[~result.segments["to"].isin(result.segments["from"])]
    return [
        float(result.chances[end][segments == segment].mean())
        for end, segment in result.end_labels(segments).items()
        if segment in last
    ]


def agreement(first: pd.DataFrame, second: pd.DataFrame) -> float:
    """One less the mean total variation between two runs' chances, in the cells that both have."""
    first, second = first.align(second, join="inner", axis=0)
    return float(1 - first.sub(second, fill_value=0).abs().sum(axis=1).mean() / 2)
