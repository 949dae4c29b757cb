"""What Veloscope does not own comes through a save as anndata itself would have picked it."""

import shutil
from pathlib import Path
from typing import Any

import anndata
import h5py
import matplotlib.colors
import numpy as np
import pandas as pd
import pytest
import scanpy.plotting._utils
import scipy.sparse as sp
import scvelo
from conftest import Cli

SLOTS = ("obs", "var", "obsm", "varm", "obsp", "varp", "layers", "uns")
FIXTURES = Path(__file__).resolve().parents[1]


def assert_same(found: Any, expected: Any, where: str) -> None:
    """Equal in class, type and every value."""
    assert type(found) is type(expected), where
    if isinstance(expected, dict):
        assert set(found) == set(expected), where
        for key in expected:
            assert_same(found[key], expected[key], f"{where}/{key}")
    elif isinstance(expected, pd.DataFrame):
        pd.testing.assert_frame_equal(found, expected, check_exact=True, obj=where)
    elif isinstance(expected, pd.Series):
        pd.testing.assert_series_equal(found, expected, check_exact=True, check_names=False, obj=where)
    elif sp.issparse(expected):
        assert_same(found.toarray(), expected.toarray(), where)
    else:
        np.testing.assert_array_equal(found, expected, err_msg=where, strict=True)


def columns_of_every_type(count: int) -> dict[str, Any]:
    rows = np.arange(count)
    return {
        "my_id": 2**53 + 1 + 2 * rows,
        "my_hash": np.uint64(2**64 - 1) - rows.astype("u8"),
        "my_nullable_id": pd.arrays.IntegerArray(2**62 + rows, rows % 5 == 0),
        "my_small": (rows % 100).astype("i1"),
        "my_single": (rows / 7).astype("f4"),
        "my_complex": rows * (1 + 2j),
        "my_flag": pd.arrays.BooleanArray(rows % 2 == 0, rows < 0),
        "my_batch": (rows % 3).astype("i2"),
        "my_dose": pd.Categorical(rows % 3 * 10, [20, 10, 0], ordered=True),
        "my_text": np.array([f"é{row}" for row in rows], dtype=object),
    }


def add_everything(adata: anndata.AnnData) -> None:
    rng = np.random.default_rng(0)
    cells, genes = adata.shape
    for frame in (adata.obs, adata.var):
        for name, values in columns_of_every_type(len(frame)).items():
            frame[name] = values
    counts = sp.random(cells, genes, 0.2, "csr", "f8", rng)
    adata.layers.update(
        my_csr=counts, my_csc=counts.tocsc().astype("f4"), my_dense=rng.integers(0, 9, adata.shape, "u1")
    )
    adata.obsm["my_double"] = rng.normal(size=(cells, 5))
    adata.obsm["my_cube"] = rng.normal(size=(cells, 2, 3)).astype("f2")
    adata.obsm["my_wide"] = sp.random(cells, 3000, 0.01, "csc", "f4", rng)
    adata.obsm["my_frame"] = pd.DataFrame(columns_of_every_type(cells), adata.obs_names)
    adata.varm.update(my_loadings=rng.normal(size=(genes, 3)), my_words=np.full((genes, 2), "ab", dtype=object))
    adata.obsp.update(
        my_graph=sp.random(cells, cells, 0.02, "csr", "f4", rng), my_dense=rng.random((cells, cells)) < 0.5
    )
    adata.varp["my_graph"] = sp.random(genes, genes, 0.1, "csc", "f8", rng)
    adata.uns["my_notes"] = {"protocol": "v3", "deep": {"n": 3, "table": pd.DataFrame({"a": [1, 2]}, ["x", "y"])}}
    adata.uns["my_ranks"] = np.array([("a", 1.5), ("b", 2.5)], dtype=[("name", "O"), ("score", "f4")])
    adata.uns["my_dose_colors"] = np.array([[1, 0, 0], [0, 0.5, 0], [0, 0, 1]])
    adata.raw = anndata.AnnData(
        sp.random(cells, 7, 0.5, "csr", "f4", rng), var=pd.DataFrame({"n": range(7)}, list("abcdefg"))
    )


def assert_everything_followed(saved: Path, source: Path) -> anndata.AnnData:
    found = anndata.read_h5ad(saved)
    expected = anndata.read_h5ad(source)[found.obs_names, found.var_names]
    for slot in SLOTS:
        keys = [key for key in getattr(expected, slot) if key.startswith("my_")]
        assert keys and set(keys) == {key for key in getattr(found, slot) if key.startswith("my_")}, slot
    expected = expected.copy()
    for slot in SLOTS:
        for key in getattr(expected, slot):
            if key.startswith("my_"):
                assert_same(getattr(found, slot)[key], getattr(expected, slot)[key], f"{slot}/{key}")
    assert_same(found.raw.X, expected.raw.X, "raw/X")
    assert_same(found.raw.var, expected.raw.var, "raw/var")
    return found


def marked_as_input(adata: anndata.AnnData) -> set[str]:
    return {f"{slot}/{key}" for slot in SLOTS for key in getattr(adata, slot) if "_input" in key}


@pytest.fixture(scope="module")
def rich_file(counts_file: Path) -> Path:
    counts = anndata.read_h5ad(counts_file)
    counts.obs_names.name = "barcode"
    counts.X = np.sqrt(counts.X.toarray())
    add_everything(counts)
    counts.write_h5ad(counts_file.with_name("rich.h5ad"), compression="gzip")
    return counts_file.with_name("rich.h5ad")


def test_an_inputs_entries_follow_as_cells_and_genes_go_and_come_back(
    cli: Cli, rich_file: Path, tmp_path: Path
) -> None:
    rich = anndata.read_h5ad(rich_file)
    threshold = int(np.quantile(np.asarray(rich.layers["spliced"].sum(axis=1)), 0.2))
    source, shapes = rich_file, []
    for step, (genes, least) in enumerate([(60, threshold), (60, threshold), (120, 1), (80, threshold + 20)]):
        saved = tmp_path / f"{step}.h5ad"
        assert "Not carried" not in cli("run", source, "--genes", genes, "--min-spliced", least, "-o", saved)
        found = assert_everything_followed(saved, rich_file)
        assert_same(found.layers["X_input"], rich[found.obs_names, found.var_names].copy().X, "X")
        assert marked_as_input(found) == {"layers/X_input"}
        shapes.append(found.shape)
        if step % 2 == 1:
            found.write_h5ad(saved, compression="lzf")
        source = saved
    assert shapes[0][0] < 500 and shapes[2] == (600, 120)


def test_additions_to_a_project_are_kept(cli: Cli, adata: anndata.AnnData, tmp_path: Path) -> None:
    add_everything(adata)
    adata.X = adata.X.toarray() - 1
    adata.write_h5ad(tmp_path / "edited.h5ad")
    assert "Not carried" not in cli("run", tmp_path / "edited.h5ad", "--kappa", 2, "-o", tmp_path / "once.h5ad")
    assert "Not carried" not in cli("run", tmp_path / "once.h5ad", "--genes", 100, "-o", tmp_path / "twice.h5ad")
    for name in ("once.h5ad", "twice.h5ad"):
        found = assert_everything_followed(tmp_path / name, tmp_path / "edited.h5ad")
        assert_same(found.X, adata[:, found.var_names].copy().X, "X")
        assert not marked_as_input(found)


def test_what_cannot_follow_is_named_first(cli: Cli, adata: anndata.AnnData, tmp_path: Path) -> None:
    adata.layers["mine"] = 2 * adata.layers["spliced"]
    adata.var["score"] = 1.5
    adata.obsp["mine"] = adata.obsp["distances"]
    adata.write_h5ad(tmp_path / "edited.h5ad")
    said = cli("run", tmp_path / "edited.h5ad", "--genes", 180, "-o", tmp_path / "more.h5ad")
    assert said.count("Not carried") == 1 and said.index("layers/mine in edited.h5ad (no values") < said.index("Wrote")
    found = anndata.read_h5ad(tmp_path / "more.h5ad")
    assert "mine" not in found.layers and "mine" in found.obsp
    assert found.var["score"].notna().equals(pd.Series(found.var_names.isin(adata.var_names), found.var_names))


def test_damaged_and_unknown_entries_do_not_stop_a_save(cli: Cli, rich_file: Path, tmp_path: Path) -> None:
    shutil.copy(rich_file, tmp_path / "odd.h5ad")
    with h5py.File(tmp_path / "odd.h5ad", "r+") as file:
        file["layers/my_csr/indices"][5] = 10**6
        file["varm"].create_group("ragged").attrs["encoding-type"] = "awkward-array"
        file["uns/elsewhere"] = h5py.ExternalLink("other.h5", "/x")
    said = cli("run", tmp_path / "odd.h5ad", "--genes", 60, "--no-layers", "-o", tmp_path / "new.h5ad")
    assert all(name in said for name in ("layers/my_csr", "varm/ragged", "uns/elsewhere"))
    assert set(anndata.read_h5ad(tmp_path / "new.h5ad").layers) == {
        "spliced",
        "unspliced",
        "X_input",
        "my_csc",
        "my_dense",
    }


def test_results_redone_in_python_are_kept_beside_ours(cli: Cli, adata: anndata.AnnData, tmp_path: Path) -> None:
    ours = adata.copy()
    adata.layers["velocity"] = np.ones(adata.shape)
    adata.obs["latent_time"] = 0.25
    adata.var["fit_alpha"] = 3.0
    adata.uns["neighbors"]["params"]["metric"] = "cosine"
    adata.obsm["X_umap"] = adata.obsm["X_umap"] + 1
    adata.write_h5ad(tmp_path / "edited.h5ad")
    cli("run", tmp_path / "edited.h5ad", "-o", tmp_path / "once.h5ad")
    cli("run", tmp_path / "once.h5ad", "-o", tmp_path / "twice.h5ad")
    found = anndata.read_h5ad(tmp_path / "twice.h5ad")
    edits = [("layers", "velocity"), ("obs", "latent_time"), ("var", "fit_alpha"), ("uns", "neighbors")]
    assert marked_as_input(found) == {f"{slot}/{key}_input" for slot, key in edits}
    for slot, key in edits:
        assert_same(getattr(found, slot)[key + "_input"], getattr(adata, slot)[key], key)
        assert_same(getattr(found, slot)[key], getattr(ours, slot)[key], key)
    assert_same(found.obsm["X_umap"], adata.obsm["X_umap"], "X_umap")


def test_stale_results_are_not_carried(cli: Cli, adata: anndata.AnnData, project_file: Path, tmp_path: Path) -> None:
    cli("run", project_file, "--stage", "on", "--no-layers", "-o", tmp_path / "lean.h5ad")
    lean = anndata.read_h5ad(tmp_path / "lean.h5ad")
    assert set(lean.layers) == {"spliced", "unspliced"} and "fit_std_u" not in lean.var and not marked_as_input(lean)

    adata.layers["mine"] = 2 * adata.layers["spliced"]
    adata[::2].copy().write_h5ad(tmp_path / "subset.h5ad")
    assert "the earlier results" in cli("run", tmp_path / "subset.h5ad", "-o", tmp_path / "new.h5ad")
    new = anndata.read_h5ad(tmp_path / "new.h5ad")
    assert not marked_as_input(new)
    assert_same(new.layers["mine"], 2 * new.layers["spliced"], "mine")
    headers = []
    for project in (project_file, tmp_path / "new.h5ad"):
        cli("export", project, "--table", "genes", "-o", tmp_path / "genes.csv")
        headers.append(list(pd.read_csv(tmp_path / "genes.csv")))
    assert headers[0] == headers[1]


def test_the_first_releases_project_has_no_list_and_needs_none(cli: Cli, tmp_path: Path) -> None:
    old = anndata.read_h5ad(FIXTURES / "core/project/fixtures/format1.h5ad")
    add_everything(old)
    old.write_h5ad(tmp_path / "edited.h5ad")
    cli("run", tmp_path / "edited.h5ad", "--stage", "on", "-o", tmp_path / "new.h5ad")
    assert not marked_as_input(assert_everything_followed(tmp_path / "new.h5ad", tmp_path / "edited.h5ad"))


def test_stacked_samples_share_their_entries(cli: Cli, rich_file: Path, tmp_path: Path) -> None:
    rich = anndata.read_h5ad(rich_file)
    rich[:350].copy().write_h5ad(tmp_path / "a.h5ad")
    rich[350:, ::-1].copy().write_h5ad(tmp_path / "b.h5ad")
    said = cli("run", tmp_path / "a.h5ad", tmp_path / "b.h5ad", "--genes", 60, "-o", tmp_path / "both.h5ad")
    assert "obsp/my_graph" in said and "obsm/my_double" in said
    found = anndata.read_h5ad(tmp_path / "both.h5ad")
    expected = rich[found.obs_names, found.var_names].copy()
    for slot, key in [
        ("layers", "my_csr"),
        ("layers", "my_csc"),
        ("layers", "my_dense"),
        ("obs", "my_id"),
        ("obsm", "my_frame"),
        ("varm", "my_loadings"),
    ]:
        assert_same(getattr(found, slot)[key], getattr(expected, slot)[key], key)
    assert_same(found.raw.X, expected.raw.X, "raw")


def test_entries_follow_cells_that_reading_drops_or_renames(cli: Cli, counts_file: Path, tmp_path: Path) -> None:
    counts = anndata.read_h5ad(counts_file)
    counts.obs["row"] = np.arange(counts.n_obs)
    counts.obs_names = [f"c{row // 2}" for row in counts.obs["row"]]
    counts.obsm["frame"] = pd.DataFrame({"row": counts.obs["row"], "word": "a"}, counts.obs_names)
    counts.write_h5ad(tmp_path / "twins.h5ad")
    least = int(np.median(np.asarray((counts.layers["spliced"] + counts.layers["unspliced"]).sum(axis=1))))
    cli("run", tmp_path / "twins.h5ad", "--min-barcode-counts", least, "--genes", 60, "-o", tmp_path / "new.h5ad")
    found = anndata.read_h5ad(tmp_path / "new.h5ad")
    assert 200 < found.n_obs < 400 and found.obs_names.is_unique
    assert found.obsm["frame"]["row"].equals(found.obs["row"])
    assert (found.layers["spliced"] != counts[found.obs["row"].to_numpy(), found.var_names].layers["spliced"]).nnz == 0


@pytest.mark.filterwarnings("ignore::anndata.OldFormatWarning")
def test_references_of_anndata_0_7_stay_valid(cli: Cli, counts_file: Path, tmp_path: Path) -> None:
    shutil.copy(counts_file, tmp_path / "old.h5ad")
    with h5py.File(tmp_path / "old.h5ad", "r+") as file:
        frame = file["uns"].create_group("table")
        frame.attrs.update(
            {"encoding-type": "dataframe", "encoding-version": "0.1.0", "_index": "_index", "column-order": ["Kind"]}
        )
        frame["_index"], frame["Kind"], frame["__categories/Kind"] = [b"a", b"b"], [1, 0], [b"x", b"y"]
        frame["Kind"].attrs["categories"] = frame["__categories/Kind"].ref
    cli("run", tmp_path / "old.h5ad", "--genes", 60, "-o", tmp_path / "new.h5ad")
    assert anndata.read_h5ad(tmp_path / "new.h5ad").uns["table"]["Kind"].tolist() == [b"y", b"x"]


@pytest.mark.parametrize("compression", ["gzip", "lzf"])
def test_compressed_text_in_many_chunks_is_copied(
    cli: Cli, counts_file: Path, tmp_path: Path, compression: str
) -> None:
    counts = anndata.read_h5ad(counts_file)
    counts.uns["words"] = np.array([f"word {row}" for row in range(20000)], dtype=object)
    counts.write_h5ad(tmp_path / "packed.h5ad", compression=compression)
    cli("run", tmp_path / "packed.h5ad", "--genes", 60, "-o", tmp_path / "new.h5ad")
    assert_same(anndata.read_h5ad(tmp_path / "new.h5ad").uns["words"], counts.uns["words"], "words")


def test_long_ids_are_exported_in_full(cli: Cli, rich_file: Path, tmp_path: Path) -> None:
    cli("run", rich_file, "--genes", 60, "-o", tmp_path / "new.h5ad")
    cli("export", tmp_path / "new.h5ad", "--table", "cells", "-o", tmp_path / "cells.csv")
    table, obs = pd.read_csv(tmp_path / "cells.csv", dtype=str), anndata.read_h5ad(rich_file).obs
    for name in ("my_id", "my_hash", "my_nullable_id"):
        assert table[name].dropna().tolist() == [str(value) for value in obs[name].dropna()]


def test_colours_are_read_as_matplotlib_reads_them(cli: Cli, counts_file: Path, tmp_path: Path) -> None:
    """A column attached from another file is written from what was read, so this shows what the window gets."""
    forms: dict[str, Any] = {
        "rgb": np.array([[1, 0, 0], [0, 0.5, 0], [0.2, 0.4, 1]]),
        "rgba": np.array([[1, 0, 0, 1], [0, 1, 0, 1], [0, 0, 1, 1]]),
        "cycle": ["C0", "C7", "C13"],
        "tableau": ["tab:blue", "tab:olive", "tab:grey"],
        "letters": ["g", "c", "y"],
        "short": ["#f80", "#1234", "0.25"],
        "names": ["#112233", "#11223344", "teal"],
        "from_r": list(scanpy.plotting._utils.additional_colors),
    }
    labels = anndata.AnnData(obs=anndata.read_h5ad(counts_file).obs[[]])
    for name, colours in forms.items():
        labels.obs[name] = pd.Categorical.from_codes(
            np.arange(labels.n_obs) % len(colours), [f"c{k}" for k in range(len(colours))]
        )
        labels.uns[name + "_colors"] = colours
    labels.write_h5ad(tmp_path / "labels.h5ad")
    cli("run", counts_file, "--annotate", tmp_path / "labels.h5ad", "--genes", 60, "-o", tmp_path / "new.h5ad")
    uns = anndata.read_h5ad(tmp_path / "new.h5ad").uns
    forms["from_r"] = list(scanpy.plotting._utils.additional_colors.values())
    for name, colours in forms.items():
        assert list(map(matplotlib.colors.to_hex, uns[name + "_colors"])) == list(
            map(matplotlib.colors.to_hex, colours)
        )


def test_initial_sizes_are_scvelos_over_all_genes(adata: anndata.AnnData, counts_file: Path) -> None:
    counts = anndata.read_h5ad(counts_file)
    scvelo.core.set_initial_size(counts)
    for name in ("initial_size", "initial_size_spliced", "initial_size_unspliced"):
        np.testing.assert_array_equal(adata.obs[name], counts.obs[name])
