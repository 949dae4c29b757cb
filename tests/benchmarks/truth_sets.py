"""Other people's data with a known direction, and how a result is scored against it."""

import os
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import TypeAlias

import h5py
import numpy as np
from anndata.io import read_elem
from numpy.typing import NDArray
from scipy.stats import rankdata, spearmanr

DATA = Path(os.environ.get("VELOSCOPE_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))
Values: TypeAlias = NDArray[np.float64]


@dataclass
class TruthSet:
    name: str
    paths: list[list[str]] = field(default_factory=list)
    """Clusters in the order in which cells pass through them."""
    time: str = ""
    """Or a column that rises with time."""

    @property
    def file(self) -> Path:
        top = DATA / f"{self.name}.h5ad"
        return top if top.exists() else DATA / "truth" / top.name


PANCREAS_STAGES = ["Ductal", "Ngn3 low EP", "Ngn3 high EP", "Pre-endocrine"]
PANCREAS_FATES = {"Alpha": "Gcg", "Beta": "Ins2", "Delta": "Sst", "Epsilon": "Ghrl"}
PANCREAS = TruthSet("pancreas", [PANCREAS_STAGES, *(["Pre-endocrine", fate] for fate in PANCREAS_FATES)])
SETS = [
    PANCREAS,
    TruthSet("mesc_pacini", [["d1", "d2", "d3", "d4"]]),
    TruthSet("u2os_merfish", [["P0", "P1", "P2", "P3", "P4", "P0"]]),
    TruthSet("dentate_gyrus_200", [["Neuroblast", "Granule immature", "Granule mature"]]),
    TruthSet(
        "bonemarrow_mouse_tf",
        [
            ["Multipotent progenitor", "Pre-Erythroblasts stage", "Erythroblasts stage1", "Erythroblasts stage2"],
            ["Multipotent progenitor", "Mpo+ Neutrophils", "Neutrophils"],
            ["Multipotent progenitor", "Monocyte"],
        ],
    ),
    TruthSet(
        "limbus_monkey",
        [
            ["corneal basal", "corneal wing", "corneal superficial"],
            ["conjunctival suprabasal", "conjunctival intermediate", "conjunctival superficial"],
        ],
    ),
    TruthSet("sim_gfcp_abcde", time="time"),
    TruthSet("sim_gfcp_base", time="time"),
    TruthSet("sim_dyngen_unitvelo", time="sim_time"),
    TruthSet("sim_sergio_DS4", [["T0", "T1", "T2"]]),
    TruthSet("sim_sergio_DS6", [["T0", "T1", "T2", "T3"], ["T2", "T4"], ["T2", "T5"]]),
    TruthSet("sim_velosim_tree3", time="time"),
]


def hide_labels(source: Path, copy: Path) -> None:
    """Writes the counts and the embedding alone."""
    with h5py.File(source) as old, h5py.File(copy, "w") as new:
        new.attrs.update(old.attrs)
        for slot in ("layers", "obsm", "obs", "var"):
            old.copy(slot, new)
        for frame in (new["obs"], new["var"]):
            for column in set(frame) - {frame.attrs["_index"]}:
                del frame[column]
            frame.attrs["column-order"] = np.array([], float)


def hidden_column(source: Path, result: Path, column: str, frame: str = "obs") -> Values:
    """A column of the original, for the cells or genes of a result."""
    with h5py.File(source) as old, h5py.File(result) as new:
        return np.asarray(read_elem(old[frame])[column].loc[read_elem(new[frame]).index])


def unit(vectors: Values) -> Values:
    return np.asarray(vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30))


def direction(truth: TruthSet, result: Path) -> float:
    """The mean cosine, on the UMAP, between the arrows and the way to later neighbours."""
    with h5py.File(result) as file:
        places, arrows = file["obsm/X_umap"][:], unit(np.nan_to_num(file["obsm/velocity_umap"][:]))
        graph = read_elem(file["obsp/distances"])
    near = np.split(graph.indices, graph.indptr[1:-1])
    ways = [unit(places[others] - places[cell]) for cell, others in enumerate(near)]
    known = hidden_column(truth.file, result, truth.time or "clusters")
    if truth.time:
        rises = np.array([(known[n] - known[n].mean()) @ way / len(n) for n, way in zip(near, ways, strict=True)])
        return float((rises * arrows).sum() / np.linalg.norm(rises, axis=1).sum())
    means = []
    for before, after in (step for path in truth.paths for step in pairwise(path)):
        onward = [ways[cell][known[near[cell]] == after] @ arrows[cell] for cell in np.flatnonzero(known == before)]
        if cosines := [each.mean() for each in onward if len(each) > 0]:
            means.append(np.mean(cosines))
    return float(np.mean(means))


def pancreas_order(result: Path) -> float:
    """Spearman of latent time with the known stage."""
    labels = hidden_column(PANCREAS.file, result, "clusters")
    stages = [PANCREAS_STAGES.index(label) if label in PANCREAS_STAGES else len(PANCREAS_STAGES) for label in labels]
    with h5py.File(result) as file:
        return float(spearmanr(file["obs/latent_time"][:], stages).statistic)


def phase_agreement(result: Path, true_phase: Values) -> float:
    """The length of the mean of e^(iΔ); a cell off the cycle adds nothing."""
    with h5py.File(result) as file:
        return float(abs(np.nan_to_num(np.exp(1j * (file["obs/cycle_phase"][:] - true_phase))).mean()))


def partial_spearman(a: Values, b: Values, given: Values) -> float:
    design = np.column_stack([np.ones(len(given)), rankdata(given)])
    rests = [ranks - design @ np.linalg.lstsq(design, ranks)[0] for ranks in (rankdata(a), rankdata(b))]
    return float(np.corrcoef(*rests)[0, 1])
