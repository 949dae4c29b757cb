"""Run clang-tidy on every source, or on those under the given folders.

clang-tidy spends most of its time in the libraries' headers, so the sources under a second-level folder, such as
core/io, are checked as one unit. Names in anonymous namespaces must therefore differ within such a folder.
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
Source = tuple[Path, str]  # a file and its compile command


def parsing_flags(sources: list[Source]) -> list[str]:
    """The flags of all the sources that change what is parsed."""
    words = [word for _, command in sources for word in shlex.split(command.replace("-isystem ", "-isystem"))]
    return list(dict.fromkeys(word for word in words if word.startswith(("-I", "-D", "-std=", "-fPIC", "-isystem"))))


def compiled_sources() -> list[Source]:
    """Each source with its command. The file of a unity build stands for those that it includes."""
    sources: list[Source] = []
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        file = Path(entry["file"])
        names = file.read_text().split('"')[1::2] if file.parent.name == "Unity" else [entry["file"]]
        sources.extend((Path(name), entry["command"]) for name in names)
    # Only the fuzz preset compiles the fuzzers. They include what the parsers do.
    parsers = next(command for source, command in sources if source.parent == ROOT / "core/io/tables")
    return sources + [(source, parsers) for source in sorted((ROOT / "tests/fuzz").glob("*.cpp"))]


def find_units(folders: list[Path]) -> list[list[Source]]:
    units: dict[Path, list[Source]] = defaultdict(list)
    for source, command in dict(compiled_sources()).items():
        if BUILD not in source.parents and any(folder in source.parents for folder in folders):
            part = Path(*source.parent.relative_to(ROOT).parts[:2])
            # Highway's sources include themselves.
            units[source if "foreach_target.h" in source.read_text() else part].append((source, command))
    return sorted(units.values(), key=len, reverse=True)


def included(source: Path, place: int) -> str:
    """Lines that include a source with its entry point renamed, since a folder may hold several programs."""
    entry = "LLVMFuzzerTestOneInput" if source.parent.name == "fuzz" else "main"
    return f'#define {entry} {entry}{place}\n#include "{source}"\n#undef {entry}\n'


def check(number: int, sources: list[Source]) -> bool:
    path = sources[0][0]
    if len(sources) > 1:
        path = BUILD / "tidy" / f"unit{number}.cpp"
        path.parent.mkdir(exist_ok=True)
        path.write_text("".join(included(source, k) for k, (source, _) in enumerate(sources)))
    command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}", str(path), "--", "-w"]
    command += parsing_flags(sources)
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode != 0:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    units = find_units([Path(folder).resolve() for folder in sys.argv[1:]] or [ROOT])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        passed = list(pool.map(check, range(len(units)), units))
    print(f"clang-tidy: {sum(map(len, units))} files, {passed.count(False)} units with findings")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
