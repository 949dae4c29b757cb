"""Run clang-tidy on every compiled source, or on those under the given folders.

clang-tidy spends most of its time in Qt's, VTK's and Eigen's headers, so the sources of a folder are
checked as one unit. Names in anonymous namespaces must therefore differ within a folder.
"""

import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
Unit = tuple[Path, tuple[str, ...], str]


def parsing_flags(command: str) -> tuple[str, ...]:
    """The flags that change what is parsed."""
    words = shlex.split(command)
    flags: list[str] = []
    for before, word in zip(words, words[1:], strict=False):
        if word.startswith(("-I", "-D", "-std=", "-fPIC", "-isystem")) or before == "-isystem":
            flags.append(word)
    return tuple(flags)


def compiled_sources() -> list[tuple[Path, str]]:
    """Each source with its command. The file of a unity build stands for those that it includes."""
    sources: list[tuple[Path, str]] = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        names = file.read_text().split('"')[1::2] if file.parent.name == "Unity" else [entry["file"]]
        sources.extend((Path(name), entry["command"]) for name in names)
    return sources


def find_units(folders: list[Path]) -> dict[Unit, list[Path]]:
    units: dict[Unit, list[Path]] = defaultdict(list)
    for source, command in compiled_sources():
        if BUILD in source.parents or not any(folder in source.parents for folder in folders):
            continue
        # Highway's sources include themselves, and entry points share a name.
        text = source.read_text()
        alone = any(mark in text for mark in ("foreach_target.h", "int main(", "LLVMFuzzerTestOneInput"))
        units[source.parent, parsing_flags(command), source.name if alone else ""].append(source)
    return units


def check(number: int, unit: Unit, sources: list[Path]) -> bool:
    path = sources[0]
    if len(sources) > 1:
        path = BUILD / "tidy" / f"unit{number}.cpp"
        path.parent.mkdir(exist_ok=True)
        path.write_text("".join(f'#include "{source}"\n' for source in sources))
    command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(path), "--", *unit[1]]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    units = find_units([Path(folder).resolve() for folder in sys.argv[1:]] or [ROOT])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(check, range(len(units)), units.keys(), units.values()))
    print(f"clang-tidy: {sum(map(len, units.values()))} files, {passed.count(False)} units with findings")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
