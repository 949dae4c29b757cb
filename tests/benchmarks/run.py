"""Print the accuracy and speed tables. Run it through `./dev bench`, on a machine that is otherwise idle."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import measure

ROOT = Path(__file__).resolve().parents[2]
BIN = ROOT / "build" / "bin"
CLI = BIN / "veloscope-cli"
PANCREAS = Path(os.environ.get("VELOSCOPE_DATA", ROOT.parent / "shared" / "data")) / "pancreas.h5ad"


def row(check: str, value: float | str, target: str = "") -> None:
    shown = value if isinstance(value, str) else f"{value:.4g}"
    print(f"| {check} | {shown} | {target} |", flush=True)


def rows_of(program: str, *arguments: object) -> None:
    """The rows of a program that prints `check<TAB>value<TAB>target`."""
    command = [str(BIN / program), *map(str, arguments)]
    environment = {**os.environ, "QT_QPA_PLATFORM": "offscreen"}
    for line in subprocess.run(
        command, stdout=subprocess.PIPE, text=True, check=True, env=environment
    ).stdout.splitlines():
        row(*line.split("\t"))


def report(name: str, run: measure.Run, memory_target: str = "") -> None:
    row(f"{name}: seconds", run.seconds)
    row(f"{name}: seconds per stage", run.stage_text())
    row(f"{name}: peak memory, GB", run.gigabytes, memory_target)


def accuracy(_: Path) -> None:
    rows_of("kinetics_accuracy", *([PANCREAS] if PANCREAS.exists() else []))
    rows_of("walk_accuracy")


def pancreas(folder: Path) -> None:
    if not PANCREAS.exists():
        row("Pancreas", "skipped: set VELOSCOPE_DATA to the folder of pancreas.h5ad")
        return
    ours, theirs = folder / "veloscope.h5ad", folder / "scvelo.h5ad"
    two = measure.median_run(CLI, "run", PANCREAS, "-o", ours, "--timings", "--threads", 2)
    one = measure.median_run(CLI, "run", PANCREAS, "-o", ours, "--timings", "--threads", 1)
    scvelo = measure.run(sys.executable, Path(__file__).with_name("scvelo_pipeline.py"), PANCREAS, theirs)
    for name, run, path, targets in (
        ("Veloscope", two, ours, (">= 0.47", ">= 0.93")),
        ("scVelo", scvelo, theirs, ("", "")),
    ):
        report(f"Pancreas, {name}", run)
        for score, value, target in zip(("direction", "order"), measure.pancreas_scores(path), targets, strict=True):
            row(f"Pancreas, {name}: {score}", value, target)
    row("Pancreas: times faster than scVelo", scvelo.seconds / two.seconds, ">= 30")
    row("Pancreas: fit on two threads against one", one.stages["fits"] / two.stages["fits"], ">= 1.8")
    rows_of("view_speed", ours)


def simulated(folder: Path, cells: int, memory_target: str, repeats: int = 1) -> measure.Run:
    source, project = folder / "counts.h5ad", folder / "project.h5ad"
    measure.run(CLI, "simulate", "branching", "--cells", cells, "--genes", 2000, "-o", source)
    run = measure.median_run(
        CLI, "run", source, "-o", project, "--no-layers", "--timings", "--threads", 2, repeats=repeats
    )
    report(f"{cells:,} cells", run, memory_target)
    row(f"{cells:,} cells: order", measure.true_order(project), ">= 0.98")
    rows_of("view_speed", project)
    return run


def scale(folder: Path) -> None:
    small = simulated(folder, 10_000, "", repeats=3)
    large = simulated(folder, 100_000, "<= 4")
    row("100,000 cells against 10,000: times as long", large.seconds / small.seconds, "<= 12")


def million(folder: Path) -> None:
    simulated(folder, 1_000_000, "<= 16")


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, pancreas, scale, million)}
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
