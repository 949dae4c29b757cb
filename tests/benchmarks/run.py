"""Print the accuracy and speed tables. Run it through `./dev bench`, on a machine that is otherwise idle."""

import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import batch_mixing
import droplets
import given
import graphs
import measure
import outside
import truth_sets
from measure import BIN, CLI, ROOT, SCVELO, row

PANCREAS = truth_sets.PANCREAS.file


def rows_of(program: str, *arguments: object, display: bool = False) -> None:
    """The rows of a program that prints `check<TAB>value<TAB>target`."""
    command = [str(BIN / program), *map(str, arguments)]
    if display:
        command = ["xvfb-run", "-a", "--server-args=-screen 0 1600x1000x24", *command]
    environment = {**os.environ, "QT_QPA_PLATFORM": "xcb" if display else "offscreen"}
    for line in subprocess.run(
        command, stdout=subprocess.PIPE, text=True, check=True, env=environment
    ).stdout.splitlines():
        row(*line.split("\t"))


def report(name: str, run: measure.Run, memory_target: str = "") -> None:
    row(f"{name}: seconds", run.seconds)
    row(f"{name}: seconds per stage", run.stage_text())
    if "quality" in run.stages:
        row(f"{name}: share of the quality stage", run.stages["quality"] / run.seconds, "<= 0.167")
    row(f"{name}: peak memory, GB", run.gigabytes, memory_target)


def accuracy(folder: Path) -> None:
    rows_of("kinetics_accuracy")
    rows_of("walk_accuracy")
    rows_of("lineage_accuracy", "rest", "shapes", "rates", "fates")
    if PANCREAS.exists():
        outside.rates_and_fates(folder)


def direction(folder: Path) -> None:
    if PANCREAS.exists():
        outside.directions(folder)
    else:
        row("Direction", "skipped: set VELOSCOPE_DATA to the folder of the real data")


def graph(folder: Path) -> None:
    graphs.simulations(folder)
    if PANCREAS.exists():
        graphs.hard_cases(folder)
        graphs.pancreas_runs(folder)
    graphs.peers(folder)


def quality(folder: Path) -> None:
    droplets.clean_simulations(folder)
    droplets.soups(folder)
    if PANCREAS.exists():
        droplets.faulty_pancreas(folder)
        droplets.hashed_doublets(folder)
        droplets.real_sets(folder)


def knowledge(folder: Path) -> None:
    if PANCREAS.exists():
        given.drawn_lineages(folder)
        given.one_layer(folder)


def studies(folder: Path) -> None:
    rows_of("study_accuracy")
    for check, value in batch_mixing.scores(BIN, folder):
        row(check, value)


def pancreas(folder: Path) -> None:
    if not PANCREAS.exists():
        row("Pancreas", "skipped: set VELOSCOPE_DATA to the folder of pancreas.h5ad")
        return
    ours, theirs = folder / "veloscope.h5ad", folder / "scvelo.h5ad"
    two = measure.median_run(CLI, "run", PANCREAS, "-o", ours, "--timings", "--threads", 2)
    one = measure.median_run(CLI, "run", PANCREAS, "-o", ours, "--timings", "--threads", 1)
    scvelo = measure.run(*SCVELO, "dynamical", PANCREAS, theirs)
    for name, run, path, targets in (
        ("Veloscope", two, ours, (">= 0.48", ">= 0.94")),
        ("scVelo", scvelo, theirs, ("", "")),
    ):
        report(f"Pancreas, {name}", run)
        row(f"Pancreas, {name}: direction", truth_sets.direction(truth_sets.PANCREAS, path), targets[0])
        row(f"Pancreas, {name}: order", truth_sets.pancreas_order(path), targets[1])
    stochastic = measure.run(*SCVELO, "stochastic", PANCREAS, theirs)
    report("Pancreas, scVelo's stochastic mode", stochastic)
    row("Pancreas: times faster than scVelo's dynamical mode", scvelo.seconds / two.seconds, ">= 150")
    row("Pancreas: times faster than its stochastic mode", stochastic.seconds / two.seconds, ">= 20")
    row("Pancreas: fit on two threads against one", one.stages["fits"] / two.stages["fits"], ">= 1.8")
    row("Pancreas: seconds for CellRank's fate probabilities", outside.cellrank_seconds(ours))
    rows_of("view_speed", ours)


def simulated(folder: Path, cells: int, memory_target: str, repeats: int = 1) -> measure.Run:
    source, project = folder / "counts.h5ad", folder / "project.h5ad"
    measure.run(CLI, "simulate", "branching", "--cells", cells, "--genes", 2000, "-o", source)
    run = measure.median_run(
        CLI, "run", source, "-o", project, "--no-layers", "--timings", "--threads", 2, repeats=repeats
    )
    report(f"{cells:,} cells", run, memory_target)
    row(f"{cells:,} cells: order", measure.true_order(project), ">= 0.98")
    row(f"{cells:,} cells: one SciPy product with the walk (ms)", 1000 * measure.product_seconds(project))
    rows_of("view_speed", project)
    return run


def scale(folder: Path) -> None:
    small = simulated(folder, 10_000, "", repeats=3)
    large = simulated(folder, 100_000, "<= 2")
    row("100,000 cells against 10,000: times as long", large.seconds / small.seconds, "<= 12")
    project = folder / "project.h5ad"
    rows_of("view_speed", project, "space", display=True)
    markers = measure.run(CLI, "markers", project, "--cells", "clusters=Fate A", "-o", folder / "markers.csv")
    row("100,000 cells: seconds for markers, with opening the project", markers.seconds, "<= 5")
    row("100,000 cells: seconds for CellRank's fate probabilities", outside.cellrank_seconds(folder / "project.h5ad"))
    peer = measure.run(*SCVELO, "stochastic", folder / "counts.h5ad", folder / "scvelo.h5ad")
    report("100,000 cells, scVelo's stochastic mode", peer)


def million(folder: Path) -> None:
    simulated(folder, 1_000_000, "<= 8")


def main() -> None:
    everything = (accuracy, direction, graph, quality, knowledge, studies, pancreas, scale, million)
    parts = {part.__name__: part for part in everything}
    parser = argparse.ArgumentParser(prog="./dev bench", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all but the last by default")
    chosen = parser.parse_args().parts or list(parts)[:-1]
    if unknown := [name for name in chosen if name not in parts]:
        parser.error(f"no part is called {unknown[0]}")
    print("| Check | Measured | Target |\n|---|---|---|")
    for name in chosen:
        with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
