"""Inputs as users bring them, written by anndata, loompy and SciPy, and checked in the project that they give."""

import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import anndata
import h5py
import loompy
import numpy as np
import pandas as pd
import pytest
from conftest import CLI, Cli
from field_files import principal_plane, write_h5ad, write_kb_nac, write_lines, write_loom, write_matrix
from scipy import sparse

Run = Callable[..., tuple[anndata.AnnData, str]]
BOTH = ("spliced", "unspliced")


@pytest.fixture
def data(counts_file: Path) -> anndata.AnnData:
    source, rng = anndata.read_h5ad(counts_file), np.random.default_rng(0)
    layers = {name: sparse.csr_matrix(source.layers[name], dtype="f4") for name in BOTH}
    layers["ambiguous"] = sparse.csr_matrix(rng.poisson(0.3, source.shape), dtype="f4")
    barcodes = ["".join(bases) for bases in rng.choice(list("ACGT"), (source.n_obs, 16))]
    obs = pd.DataFrame({"stage": source.obs["clusters"].to_numpy()}, index=barcodes)
    var = pd.DataFrame({"id": [f"ENSG{gene:011}" for gene in range(source.n_vars)]}, index=source.var_names)
    return anndata.AnnData(obs=obs, var=var, layers=layers)


@pytest.fixture
def run(cli: Cli, tmp_path: Path) -> Run:
    def run_and_read(*arguments: object) -> tuple[anndata.AnnData, str]:
        said = cli("run", *arguments, "--genes", 40, "-o", tmp_path / "out.h5ad")
        return anndata.read_h5ad(tmp_path / "out.h5ad"), said

    return run_and_read


def assert_counts(project: anndata.AnnData, data: anndata.AnnData, ambiguous: bool = False) -> None:
    """The project has each cell once, with these counts under these symbols."""
    wanted = data[:, project.var_names]
    spliced = wanted.layers["spliced"] + ambiguous * wanted.layers["ambiguous"]
    assert (project.layers["spliced"] != spliced).nnz == 0
    assert (project.layers["unspliced"] != wanted.layers["unspliced"]).nnz == 0


def test_every_file_of_a_simpleaf_run_gives_the_same(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    ids, folder = data.var["id"].to_numpy(), tmp_path / "af_quant/alevin"
    write_matrix(folder / "quants_mat.mtx", sparse.hstack([data.layers[name] for name in (*BOTH, "ambiguous")]))
    write_lines(folder / "quants_mat_rows.txt", data.obs_names)
    write_lines(folder / "quants_mat_cols.txt", [*ids, *ids + "-U", *ids + "-A"])
    write_lines(folder.parent / "gene_id_to_name.tsv", ids + "\t" + data.var_names)
    layers = {name: data.layers[name] for name in (*BOTH, "ambiguous")}
    var = {"gene_id": ids, "gene_symbol": data.var_names.to_numpy()}
    numbered = write_h5ad(folder / "quants.h5ad", data, layers, var=var, uns={"quant_info": "{}"})
    named = write_h5ad(tmp_path / "named.h5ad", data, layers, var=pd.DataFrame(var, ids), uns={"quant_info": "{}"})
    for path in (folder.parent, numbered, named):
        assert_counts(run(path)[0], data, ambiguous=True)
    assert "taken twice" in run(folder.parent, named)[1]


def test_kb_gives_each_cell_and_count_once(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    for folder in ("counts_unfiltered", "counts_unfiltered_modified"):
        write_kb_nac(tmp_path / "kb" / folder, data)
    write_lines(tmp_path / "kb/counts_unfiltered/cells_x_genes.genes.names.txt", data.var_names)
    assert_counts(run(tmp_path / "kb")[0], data, ambiguous=True)
    mature, nascent, ambiguous = (data.layers[name] for name in (*BOTH, "ambiguous"))
    layers = {"spliced": mature + ambiguous, "nascent": nascent, "ambiguous": ambiguous}
    for more in ({}, {"mature": mature}):
        assert_counts(run(write_h5ad(tmp_path / "kb.h5ad", data, layers | more))[0], data, ambiguous=True)


def test_finds_layers_in_x_and_in_labelling_layers(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    spliced, unspliced = (data.layers[name] for name in BOTH)
    path = write_h5ad(tmp_path / "x.h5ad", data, {"unspliced": unspliced}, X=spliced, uns={"X_name": "spliced"})
    assert_counts(run(path)[0], data)
    layers = {"sl": spliced.sign(), "su": spliced - spliced.sign(), "ul": unspliced.sign()}
    assert_counts(run(write_h5ad(path, data, layers | {"uu": unspliced - unspliced.sign()}))[0], data)


def test_finds_layers_in_sibling_files_and_folders(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    for name, part in zip(BOTH, ("exon", "intron"), strict=True):
        write_matrix(tmp_path / "day1" / name / "matrix.mtx", data.layers[name].T)
        write_lines(tmp_path / "day1" / name / "barcodes.tsv", data.obs_names)
        write_lines(tmp_path / "day1" / name / "features.tsv", data.var["id"] + "\t" + data.var_names)
        write_matrix(tmp_path / f"kb/{name}.mtx", data.layers[name])
        write_lines(tmp_path / f"kb/{name}.barcodes.txt", data.obs_names)
        write_lines(tmp_path / f"kb/{name}.genes.txt", data.var_names)
        genes = data[:, ::-1] if part == "intron" else data
        axes = {"Gene": list(genes.var_names)}, {"CellID": list(data.obs_names)}
        loompy.create(str(tmp_path / f"run.{part}.loom"), genes.layers[name].T.toarray(), *axes)
    write_h5ad(tmp_path / "kb/adata.h5ad", data, {}, X=data.layers["spliced"] + data.layers["unspliced"])
    for names in (
        ["day1"],
        ["day1/spliced", "day1/unspliced"],
        ["run.exon.loom", "run.intron.loom"],
        ["kb/adata.h5ad"],
    ):
        assert_counts(run(*(tmp_path / name for name in names))[0], data)


def test_joins_looms_of_chromosomes_by_gene(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    looms = []
    for part in range(3):
        own = data.copy()
        for name in BOTH:
            own.layers[name] = sparse.csr_matrix(own.layers[name].multiply(np.arange(own.n_vars) % 3 == part))
        looms.append(write_loom(tmp_path / f"chr{part}.loom", own[::-1] if part else own, f"bam{part}"))
    project, said = run(*looms)
    assert_counts(project, data)
    assert "joined by gene" in said


def test_a_loom_for_each_cell_is_one_sample(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    (tmp_path / "plate").mkdir()
    for cell in range(120):
        write_loom(tmp_path / f"plate/well{cell:03}.loom", data[[cell]], f"well{cell}")
    project, said = run(tmp_path / "plate", "--neighbours", 10)
    assert_counts(project, data[:120])
    assert said.count("% unspliced") == 1


@pytest.mark.parametrize("alone", [False, True])
@pytest.mark.parametrize("route", ["tables", "files", "combined"])
def test_keeps_apart_only_what_was_computed_for_each_sample(
    run: Run, data: anndata.AnnData, tmp_path: Path, route: str, alone: bool
) -> None:
    places, clusters = principal_plane(data), data.obs["stage"].astype("category").cat.codes.to_numpy().copy()
    if alone:
        places[300:, 0] *= -1
        clusters[300:] = (clusters[300:] + 1) % (clusters.max() + 1)
    arguments: list[Path] = []
    for sample, cells in (("A", slice(300)), ("B", slice(300, None))):
        columns = {"Clusters": clusters[cells], "_X": places[cells, 0], "_Y": places[cells, 1]}
        loom = tmp_path / f"{sample}.loom"
        arguments.append(write_loom(loom, data[cells], sample, **({} if route == "tables" else columns)))
        if route == "tables":
            table = pd.DataFrame(columns, data.obs_names[cells] + "-1")
            table.set_axis(["Clusters", "tSNE_1", "tSNE_2"], axis=1).to_csv(loom.with_suffix(".csv"))
            arguments.append(loom.with_suffix(".csv"))
    if route == "combined":
        loompy.combine([str(loom) for loom in arguments], str(tmp_path / "combined.loom"))
        arguments = [tmp_path / "combined.loom"]
    project, said = run(*arguments)
    assert list(project.obs["sample"].value_counts(sort=False).items()) == [("A", 300), ("B", 300)]
    assert ("X_tsne" not in project.obsm) == ("X_umap" in project.obsm) == ("cannot be compared" in said) == alone
    prefixes = np.repeat(["A:", "B:"] if alone else ["", ""], 300)
    assert list(project.obs["Clusters"].astype(str)) == [f"{a}{b}" for a, b in zip(prefixes, clusters, strict=True)]


def test_keeps_the_listed_cells_of_counts_and_of_a_project(
    run: Run, cli: Cli, data: anndata.AnnData, tmp_path: Path
) -> None:
    loom, table = write_loom(tmp_path / "day1.loom", data, "day1"), tmp_path / "harmony.csv"
    places = principal_plane(data)[:450]
    pd.DataFrame(places, data.obs_names[:450] + "-1", ["harmony_1", "harmony_2"]).to_csv(table)
    said = cli("run", loom, table, "--representation", "X_harmony", "-o", tmp_path / "no.h5ad", status=1)
    assert "--keep-listed" in said.split("Error")[-1]
    cli("run", loom, "--genes", 40, "-o", tmp_path / "all.h5ad")
    for counts in (loom, tmp_path / "all.h5ad"):
        project, _ = run(counts, "--annotate", table, "--representation", "X_harmony", "--keep-listed")
        np.testing.assert_allclose(project.obsm["X_harmony"], places, rtol=1e-5)


def test_does_not_advise_joining_a_sorted_table_by_order(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    loom, table = write_loom(tmp_path / "day1.loom", data, "day1"), tmp_path / "labels.csv"
    labels = data.obs.assign(kind="neuron")
    labels.to_csv(table, index=False)
    assert "--join-by-order" in run(loom, table)[1]
    labels.sample(frac=1, random_state=0).to_csv(table, index=False)
    said = run(loom, table)[1]
    assert "--join-by-order" not in said
    assert "as if its rows had been sorted" in said


def test_names_swapped_layers(run: Run, data: anndata.AnnData, tmp_path: Path) -> None:
    path = write_h5ad(
        tmp_path / "a.h5ad", data, {"spliced": data.layers["unspliced"], "unspliced": data.layers["spliced"]}
    )
    assert "may be swapped" in run(path)[1]
    project, said = run(path, "--swap-layers")
    assert_counts(project, data)
    assert "may be swapped" not in said


@pytest.mark.parametrize(
    ("logged_cells", "logarithm", "words"),
    [
        (600, lambda x: np.log10(1 + x), "base-10 logarithms (undone)"),
        (600, lambda x: np.log1p(np.log1p(x)), "twice-taken logarithms (undone)"),
        (300, np.log1p, "mixes scales: 300 of its 600 cells"),
        (60, lambda x: np.log2(1 + x), "60 of its 600 cells held base-2 logarithms"),
    ],
)
def test_undoes_any_logarithm(
    run: Run, data: anndata.AnnData, tmp_path: Path, logged_cells: int, logarithm: Callable[[Any], Any], words: str
) -> None:
    layers, scaled = {}, {}
    for name in BOTH:
        values = data.layers[name].toarray()
        values[:logged_cells] *= 1e4 / values[:logged_cells].sum(1, keepdims=True)
        scaled[name], layers[name] = values, np.vstack([logarithm(values[:logged_cells]), values[logged_cells:]])
    project, said = run(write_h5ad(tmp_path / "a.h5ad", data, layers))
    assert words in said
    genes = data.var_names.get_indexer(project.var_names)
    for name in BOTH:
        np.testing.assert_allclose(project.layers[name].toarray(), scaled[name][:, genes], rtol=1e-4)


def test_advice_names_the_cause(run: Run, cli: Cli, data: anndata.AnnData, tmp_path: Path) -> None:
    def refusal(*arguments: object) -> str:
        return cli("run", *arguments, "-o", tmp_path / "no.h5ad", status=1).split("Error")[-1]

    for name in BOTH:
        write_matrix(tmp_path / f"Velocyto/raw/{name}.mtx", sparse.coo_matrix(data.shape[::-1]))
    write_lines(tmp_path / "Velocyto/raw/barcodes.tsv", data.obs_names)
    write_lines(tmp_path / "Velocyto/raw/features.tsv", data.var_names)
    assert "--soloFeatures Gene Velocyto" in refusal(tmp_path / "Velocyto")

    rng, share = np.random.default_rng(0), 4 * data.n_obs / data.layers["spliced"].sum()
    few = {name: rng.binomial(data.layers[name].toarray().astype(int), share) for name in BOTH}
    shallow = write_h5ad(tmp_path / "shallow.h5ad", data, few)
    assert f"median cell has {np.median((few['spliced'] + few['unspliced']).sum(1)):.0f} " in refusal(
        shallow, "--min-shared", 999
    )
    assert "too few counts: the median cell has" in refusal(shallow, "--min-shared", 0)

    cells = {"CellID": list(data.obs_names + "-1"), "stage": list(data.obs["stage"])}
    loompy.create(str(tmp_path / "seurat.loom"), few["spliced"].T, {"Gene": list(data.var_names)}, cells)
    project, _ = run(write_loom(tmp_path / "day1.loom", data, "day1"), tmp_path / "seurat.loom")
    assert list(project.obs["stage"]) == cells["stage"]


def test_a_newer_hdf5_format_is_not_called_damaged(data: anndata.AnnData, tmp_path: Path) -> None:
    with h5py.File(tmp_path / "new.h5ad", "w", libver="latest") as file:
        anndata.io.write_elem(file, "/", data, dataset_kwargs={"compression": "gzip"})
    command = [CLI, "run", str(tmp_path / "new.h5ad"), "--genes", "40", "-o", str(tmp_path / "out.h5ad")]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0 or 'libver="latest"' in result.stderr


def test_lists_and_tables_leave_and_come_back(run: Run, cli: Cli, data: anndata.AnnData, tmp_path: Path) -> None:
    data.obs["dox"], data.obs["latent_time"] = np.resize(["-Dox", "+Dox"], data.n_obs), np.arange(data.n_obs) + 0.5
    data.obs.to_csv(tmp_path / "labels.csv")
    loom = write_loom(tmp_path / "day1.loom", data, "day1")
    run(loom, tmp_path / "labels.csv")
    cells = write_lines(tmp_path / "cells.txt", "day1_" + data.obs_names[:50] + "-1")
    command = [CLI, "export", str(tmp_path / "out.h5ad"), "--table", "cells", "--target", f"@{cells}", "-o", "-"]
    (tmp_path / "cells.csv").write_bytes(subprocess.run(command, capture_output=True, cwd=tmp_path, check=True).stdout)
    assert not (tmp_path / "-").exists()
    table = pd.read_csv(tmp_path / "cells.csv")
    assert list(np.flatnonzero(table["target"])) == list(range(50))
    assert list(table["latent_time_input"]) == list(data.obs["latent_time"])
    assert list(run(loom, tmp_path / "cells.csv")[0].obs["dox"]) == list(data.obs["dox"])
    assert "standard output" in cli("run", loom, "-o", "-", status=2)
