"""Counts on a known graph, from a simulator that shares no code with Veloscope's examples.

Genes switch between two levels of transcription, or wind down, or go round a cycle. Cells differ in depth, and in gene
programmes that have nothing to do with their lineage.
"""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import pandas as pd
from anndata import AnnData
from numpy.typing import NDArray
from scipy import sparse

Values: TypeAlias = NDArray[np.float64]
SHAPES = ("line", "ring", "fork", "join")
STEPS = 80
OFF = 0.06
"""A silent gene's transcription, as a share of an active one's."""


@dataclass
class Design:
    shape: str
    """One of SHAPES, or "tree"."""
    cells: int
    seed: int
    depth_spread: float = 0.35
    """The standard deviation of the logarithm of a cell's depth."""
    fates: int = 0
    rare_cells: int = 0
    """On the own branch of a tree's last fate; 0 leaves it its usual share."""


def parents_of(design: Design, rng: np.random.Generator) -> list[int]:
    """For each branch, the one at whose end it starts, or -1."""
    fixed = {"line": [-1], "ring": [-1], "fork": [-1, 0, 0], "join": [-1, -1, 0]}
    if design.shape in fixed:
        return fixed[design.shape]
    parents, tips = [-1], [0]
    while len(tips) < design.fates:
        forked = tips.pop(int(len(tips) * rng.random() ** 2))
        tips += [len(parents), len(parents) + 1]
        parents += [forked, forked]
    return parents


def switched(start: Values, goal: Values, rng: np.random.Generator, latest: float = 0.85) -> Values:
    """Steps by genes: each gene goes from one level to the other, at its own time and pace."""
    when, pace = rng.uniform(0.05, latest, len(start)), rng.uniform(0.02, 0.1, len(start))
    rise = np.tanh((np.linspace(0, 1, STEPS)[:, None] - when) / (2 * pace))
    return np.asarray(start + (goal - start) * (rise - rise[0]) / (rise[-1] - rise[0]))


def transcription(design: Design, parents: list[int], genes: int, rng: np.random.Generator) -> list[Values]:
    share = {"tree": 0.1, "line": rng.uniform(0.25, 0.5)}.get(design.shape, rng.uniform(0.15, 0.35))

    def flipped(levels: Values) -> Values:
        return np.where(rng.random(genes) < share, 1 + OFF - levels, levels)

    first = np.where(rng.random(genes) < 0.4, OFF, 1.0)
    along = np.linspace(0, 1, STEPS)[:, None]
    if design.shape == "ring":
        wave = np.exp(rng.uniform(0.5, 1.5, genes) * (np.cos(2 * np.pi * (along - rng.random(genes))) - 1))
        return [np.where(rng.random(genes) < share, wave, first)]
    if design.shape == "line" and design.seed % 3 == 0:
        return [first + (flipped(first) - first) * (1 - np.exp(-along * rng.uniform(2, 4, genes)))]
    rates: list[Values] = []
    for branch, parent in enumerate(parents):
        if design.shape == "join" and branch == 1:
            rates.append(switched(flipped(rates[0][-1]), rates[0][-1], rng, latest=0.6))
        else:
            start = first if parent < 0 else rates[parent][-1]
            latest = 0.6 if design.shape == "join" and branch == 0 else 0.85
            rates.append(switched(start, flipped(start), rng, latest))
    return rates


def followed(rate: Values, start: Values, beta: Values, gamma: Values, hours: float) -> Values:
    """Steps by layers by genes. Both layers are in units of their steady state at full transcription."""
    substeps = 4
    tick = hours / STEPS / substeps
    unspliced, spliced = start
    track = []
    for alpha in rate:
        track.append([unspliced, spliced])
        for _ in range(substeps):
            unspliced = alpha + (unspliced - alpha) * np.exp(-beta * tick)
            spliced = unspliced + (spliced - unspliced) * np.exp(-gamma * tick)
    return np.array(track)


def programme_factors(loadings: Values, cells: int, rng: np.random.Generator) -> Values:
    """Cells by genes. The first programme is strong in a few cells, as stress is; the others vary evenly."""
    strengths = rng.normal(size=(cells, len(loadings)))
    strengths[:, :1] = rng.exponential(size=strengths[:, :1].shape) - 1
    return np.asarray(np.exp(np.minimum(strengths, 4) @ loadings))


def simulate(design: Design) -> AnnData:
    """The truth is in `obs` (`true_branch`, `true_time`, and `true_along` from 0 to 1) and in `uns["parent"]`."""
    rng = np.random.default_rng([design.seed, design.fates, len(design.shape), ord(design.shape[0])])
    genes = 2000 if design.shape == "tree" else int(rng.choice([600, 1000, 1500]))
    parents = parents_of(design, rng)
    hours = 20 if len(parents) == 1 else 12
    beta, gamma = rng.lognormal(0.5, 0.3, genes), rng.lognormal(-0.6, 0.45, genes)
    tracks: list[Values] = []
    for parent, rate in zip(parents, transcription(design, parents, genes, rng), strict=True):
        start = tracks[parent][-1] if parent >= 0 else np.array([rate[0], rate[0]])
        if design.shape == "ring":
            start = followed(rate, start, beta, gamma, hours)[-1]
        tracks.append(followed(rate, start, beta, gamma, hours))

    weights = rng.uniform(0.5, 1.5, len(parents))
    branch = rng.choice(len(parents), design.cells, p=weights / weights.sum())
    if design.rare_cells:
        branch = rng.choice(len(parents) - 1, design.cells, p=weights[:-1] / weights[:-1].sum())
        branch[rng.choice(design.cells, design.rare_cells, replace=False)] = len(parents) - 1
    piled = design.shape == "line" and design.seed % 3 == 1
    along = rng.beta(0.6, 0.6, design.cells) if piled else rng.random(design.cells)
    levels = rng.lognormal(0.2, 1, genes) * np.array([0.3 * rng.lognormal(0, 0.5, genes), np.ones(genes)])
    programmes = 3 if design.seed % 2 == 0 else 0
    loadings = (rng.random((programmes, genes)) < 0.04) * rng.uniform(0.15, 0.5, (programmes, genes))
    table = np.array(tracks) * levels
    blocks = []
    for cells in np.array_split(np.arange(design.cells), design.cells // 2000 + 1):
        means = table[branch[cells], np.rint(along[cells] * (STEPS - 1)).astype(int)]
        means *= rng.lognormal(0, design.depth_spread, (len(cells), 1, 1))
        means *= programme_factors(loadings, len(cells), rng)[:, None]
        counts = rng.poisson(means * rng.gamma(8, 1 / 8, means.shape)).astype(np.float32)
        blocks.append([sparse.csr_matrix(counts[:, layer]) for layer in (0, 1)])
    unspliced, spliced = (sparse.vstack(layer).tocsr() for layer in zip(*blocks, strict=True))

    generations = np.zeros(len(parents))
    for index, parent in enumerate(parents):
        generations[index] = 0 if parent < 0 else generations[parent] + 1
    truth = {"true_branch": branch, "true_along": along, "true_time": hours * (generations[branch] + along)}
    return AnnData(
        obs=pd.DataFrame(truth, index=[f"cell{index}" for index in range(design.cells)]),
        var=pd.DataFrame(index=[f"gene{index}" for index in range(genes)]),
        layers={"spliced": spliced, "unspliced": unspliced},
        uns={"parent": np.array(parents), "shape": design.shape},
    )


def without_lag(seed: int) -> AnnData:
    """A very deep line whose layers keep one ratio and share each cell's noise in a gene. It has no direction."""
    rng = np.random.default_rng(seed)
    cells, genes = 400, 200
    first = np.where(rng.random(genes) < 0.5, OFF, 1.0)
    means = switched(first, 1 + OFF - first, rng)[rng.integers(0, STEPS, cells)] * rng.lognormal(6, 0.5, genes)
    means *= rng.lognormal(0, 0.25, (cells, 1)) * rng.gamma(3, 1 / 3, means.shape)
    ratios = {"spliced": np.ones(genes), "unspliced": rng.uniform(0.2, 0.4, genes)}
    return AnnData(
        obs=pd.DataFrame(index=[f"cell{index}" for index in range(cells)]),
        var=pd.DataFrame(index=[f"gene{index}" for index in range(genes)]),
        layers={name: sparse.csr_matrix(rng.poisson(means * ratio), dtype="f4") for name, ratio in ratios.items()},
    )


def simple_designs(first_seed: int = 0) -> list[Design]:
    """Fifteen of each simple shape, over the sizes and both spreads of depth."""
    sizes = (500, 1200, 3000, 8000, 20000)
    return [
        Design(shape, sizes[index % 5], first_seed + index, (0.35, 0.7)[index // 2 % 2])
        for shape in SHAPES
        for index in range(15)
    ]
