"""What a droplet run does to cells: doublets, four kinds of damage, and ambient RNA."""

import numpy as np
import pandas as pd
from anndata import AnnData
from scipy import sparse

DAMAGES = ("leak", "stripped", "shrunk", "fragment")
SOUP_INTRONS = 0.1
"""Ambient RNA has this share of the unspliced RNA that cells have."""


def with_faults(
    sound: AnnData, seed: int, doublets: float, damaged: float, ambient: float, damage: str = "leak"
) -> AnnData:
    """The three numbers are shares: of the droplets, and of the spliced counts. The truth is in `obs["true_fault"]`."""
    rng = np.random.default_rng([seed, len(damage)])
    cells, genes = sound.shape
    fault = rng.choice(["ok", "doublet", "damaged"], cells, p=[1 - doublets - damaged, doublets, damaged])
    partners = rng.permutation(cells)[fault == "doublet"]
    hit = fault == "damaged"
    left = rng.uniform(0.05, 0.5, (hit.sum(), 1))
    kept = {
        "leak": (left, 1.0),
        "stripped": (rng.uniform(0.02, 0.5, genes), 1.0),
        "shrunk": (left / 2, 0.5),
        "fragment": (0.6, left / 5),
    }[damage]
    layers = {}
    for name, share, soup in zip(("spliced", "unspliced"), kept, (ambient, ambient * SOUP_INTRONS), strict=True):
        counts = sparse.csr_matrix(sound.layers[name]).toarray().astype(int)
        free = rng.poisson(soup * counts.mean(axis=0), counts.shape)
        counts[fault == "doublet"] = rng.binomial(counts[fault == "doublet"] + counts[partners], 0.8)
        counts[hit] = rng.binomial(counts[hit], share)
        layers[name] = sparse.csr_matrix(counts + free, dtype="f4")
    return AnnData(obs=sound.obs.assign(true_fault=fault), var=sound.var[[]], layers=layers)


def resting_in_soup(seed: int, share: float, uneven: bool) -> AnnData:
    """Two to five resting types. The soup is one type's RNA or all types', and `share` of a typical cell's counts."""
    rng = np.random.default_rng(seed)
    cells, genes, types = int(rng.choice([1200, 4000])), 500, int(rng.integers(2, 6))
    levels = rng.choice([2, 15]) * rng.lognormal(0, 1, genes) * np.where(rng.random((types, genes)) < 0.6, 1, 0.03)
    own = levels[rng.integers(0, types, cells)] * rng.lognormal(0, rng.choice([0.3, 0.6, 1]), (cells, 1))
    amounts = share / (1 - share) * rng.lognormal(0, 0.7 if uneven else 0, (cells, 1))
    soup = amounts * (levels[0] if seed % 2 == 0 else levels.mean(axis=0))
    return counted(rng, own + soup, own + SOUP_INTRONS * soup)


def straight_transition(seed: int, share: float) -> AnnData:
    """Two types, and that share of cells on the straight way between them. Only depth tells these from doublets."""
    rng = np.random.default_rng(seed)
    cells, genes = 3000, 500
    first, last = 3 * rng.lognormal(0, 1, genes) * np.where(rng.random((2, genes)) < 0.7, 1, 0.03)
    progress = np.where(rng.random(cells) < share, rng.random(cells), rng.integers(0, 2, cells))[:, None]
    own = (first + progress * (last - first)) * rng.lognormal(0, 0.4, (cells, 1))
    return counted(rng, own, own)


def counted(rng: np.random.Generator, spliced: np.ndarray, transcribed: np.ndarray) -> AnnData:
    cells, genes = spliced.shape
    means = {"spliced": spliced, "unspliced": rng.lognormal(-1.2, 0.5, genes) * transcribed}
    return AnnData(
        obs=pd.DataFrame(index=[f"cell{index}" for index in range(cells)]),
        var=pd.DataFrame(index=[f"gene{index}" for index in range(genes)]),
        layers={
            name: sparse.csr_matrix(rng.poisson(mean * rng.gamma(8, 1 / 8, mean.shape)), dtype="f4")
            for name, mean in means.items()
        },
    )
