"""Counts without an unspliced layer, and drawn lineages, from the command line to anndata."""

from pathlib import Path

import anndata
import numpy as np
import pandas as pd
import pytest
from conftest import Cli


@pytest.fixture(scope="module")
def one_layer(counts_file: Path) -> Path:
    data = anndata.read_h5ad(counts_file)
    data.obs["mouse"] = [f"m{cell % 4}" for cell in range(data.n_obs)]
    data.obs["diet"] = [f"d{cell % 2}" for cell in range(data.n_obs)]
    path = counts_file.with_name("one_layer.h5ad")
    anndata.AnnData(data.layers["spliced"], data.obs, data.var).write_h5ad(path)
    return path


def test_without_a_start_the_error_names_the_three_ways(cli: Cli, one_layer: Path, tmp_path: Path) -> None:
    said = cli("run", one_layer, "-o", tmp_path / "project.h5ad", status=1)
    assert all(flag in said for flag in ("--root", "--time-column", "--lineage"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "start",
    [
        ["--root", "clusters=Progenitor"],
        ["--time-column", "true_time"],
        ["--lineage", "Progenitor>Transit>Early A>Fate A", "--lineage", "Transit>Early B>Fate B"],
    ],
)
def test_each_way_gives_order_and_fates_but_no_velocity(
    cli: Cli, one_layer: Path, tmp_path: Path, start: list[str]
) -> None:
    cli("run", one_layer, "-o", tmp_path / "project.h5ad", *start)
    project = anndata.read_h5ad(tmp_path / "project.h5ad")
    assert project.obs["latent_time"].corr(project.obs["true_time"], "spearman") > 0.9
    assert sorted(project.obs["term_states_fwd"].cat.categories) == ["Fate A", "Fate B"]
    assert project.uns["veloscope"]["direction_trust"] == "none"
    assert not [key for key in (*project.layers, *project.obsm) if "velocity" in key or "unspliced" in key]


def test_hitting_times_trends_and_comparisons_follow(cli: Cli, one_layer: Path, tmp_path: Path) -> None:
    project, table = tmp_path / "project.h5ad", tmp_path / "table.csv"
    cli("run", one_layer, "-o", project, "--root", "clusters=Progenitor")
    data = anndata.read_h5ad(project)

    cli("hit", project, "--target", "clusters=Fate A", "--taboo", "clusters=Fate B", "-o", table)
    steps = pd.read_csv(table, index_col="cell")["conditional_time"].groupby(data.obs["clusters"], observed=True).mean()
    assert steps["Progenitor"] > steps["Transit"] > steps["Early A"] > steps["Fate A"] == 0

    cli("export", project, "--table", "drivers", "-o", table)
    gene = pd.read_csv(table).query("end == 'Fate A'")["gene"].iloc[0]
    cli("export", project, "--table", "trends", "--gene", gene, "-o", table)
    trends = pd.read_csv(table).groupby("lineage")["spliced"].last()
    counts = anndata.read_h5ad(one_layer)[:, gene].to_df()[gene].groupby(data.obs["clusters"], observed=True).mean()
    assert np.sign(trends["Fate A"] - trends["Fate B"]) == np.sign(counts["Fate A"] - counts["Fate B"]) == 1

    cli("compare", project, "--by", "diet", "--replicate", "mouse", "-o", table)
    differences = pd.read_csv(table)
    assert gene in set(differences["item"])
    assert (differences["q_value"] < 0.05).mean() < 0.01  # the diets were dealt out in turn


def test_drawn_lineages_are_kept_apart_and_can_be_cleared(cli: Cli, project_file: Path, tmp_path: Path) -> None:
    def segments(source: Path, name: str, *options: str) -> pd.DataFrame:
        cli("run", source, "-o", tmp_path / name, *options)
        cli("export", tmp_path / name, "--table", "lineages", "-o", tmp_path / "lineages.csv")
        return pd.read_csv(tmp_path / "lineages.csv")

    found = segments(project_file, "found.h5ad")
    drawn = segments(project_file, "drawn.h5ad", "--lineage", "Fate B>Early B")
    assert set(found["source"]) == {"found"}
    assert drawn.query("from_cluster == 'Fate B'")[["source", "disputed", "trust"]].to_numpy().tolist() == [
        ["user", True, "none"]
    ]
    pd.testing.assert_frame_equal(segments(tmp_path / "drawn.h5ad", "again.h5ad"), drawn)
    pd.testing.assert_frame_equal(segments(tmp_path / "drawn.h5ad", "cleared.h5ad", "--lineage", ""), found)
