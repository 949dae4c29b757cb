"""Check on Linux what can be checked of macOS and Windows. It needs a finished build of the conda preset.

    python3 scripts/portability.py [libc++] [mingw] [wine]

libc++  parses every source with Clang and libc++, with Apple's integer types and MSVC's class-type iterators
mingw   parses the core and the command line for Windows
wine    builds the platform layer's tests for Windows and runs them
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build-conda"
HEADERS = ROOT / ".conda/build/include"
WORK = BUILD / "portability"
MINGW = "x86_64-w64-mingw32-g++-posix"
LEFT_OUT = ("cmake_pch", "large_pages")  # the second is built only on Linux


def parse(compiler: list[str], folders: tuple[str, ...]) -> bool:
    """Parses each unit that is compiled for those folders, with the build's definitions and include paths."""

    def passes(entry: dict[str, str]) -> bool:
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags = [word for word in words if word.startswith(("-I", "-D", "-isystem"))]
        command = [*compiler, "-std=c++20", "-fsyntax-only", "-w", *flags, "-idirafter", str(HEADERS), entry["file"]]
        return subprocess.run(command, check=False).returncode == 0

    entries = [
        entry
        for entry in json.loads((BUILD / "compile_commands.json").read_text())
        if Path(entry["output"]).relative_to(BUILD).as_posix().startswith(folders)
        and not any(part in entry["file"] for part in LEFT_OUT)
    ]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(passes, entries))
    print(f"{compiler[0]}: {sum(results)} of {len(results)} units pass")
    return bool(results) and all(results)


def with_libcxx() -> bool:
    # On macOS int64_t is long long, and so not the type of ptrdiff_t. These headers stand in for glibc's.
    (WORK / "apple/bits").mkdir(parents=True, exist_ok=True)
    for prefix, sign in (("int", "signed"), ("uint", "unsigned")):
        types = {8: "char", 16: "short", 32: "int", 64: "long long"}
        lines = [f"typedef {sign} {name} {prefix}{bits}_t;\n" for bits, name in types.items()]
        (WORK / f"apple/bits/stdint-{prefix}n.h").write_text("#include <bits/types.h>\n" + "".join(lines))
    iterators = [f"-D_LIBCPP_ABI_USE_WRAP_ITER_IN_STD_{name}" for name in ("ARRAY", "STRING_VIEW")]
    return parse(
        ["clang++-19", "-stdlib=libc++", "-fPIC", f"-I{WORK}/apple", *iterators], ("app", "core", "tests", "ui")
    )


def with_mingw() -> bool:
    return parse([MINGW, "-DNOMINMAX", "-DWIN32_LEAN_AND_MEAN"], ("app/cli", "core"))


def under_wine() -> bool:
    folder = str(WORK / "windows")
    settings = {
        "CMAKE_SYSTEM_NAME": "Windows",
        "CMAKE_CXX_COMPILER": MINGW,
        "CMAKE_EXE_LINKER_FLAGS": "-static",
        "CMAKE_CROSSCOMPILING_EMULATOR": "wine",
        "VELOSCOPE_WERROR": "ON",
    }
    definitions = [f"-D{name}={value}" for name, value in settings.items()]
    steps = [
        ["cmake", "-G", "Ninja", "-S", str(ROOT / "tests/core/platform"), "-B", folder, *definitions],
        ["cmake", "--build", folder],
        ["ctest", "--test-dir", folder, "--output-on-failure", "--no-tests=error"],
    ]
    environment = os.environ | {"WINEPREFIX": str(WORK / "wine"), "WINEDEBUG": "-all", "LC_ALL": "C.UTF-8"}
    return all(subprocess.run(step, env=environment, check=False).returncode == 0 for step in steps)


def main() -> int:
    checks = {"libc++": with_libcxx, "mingw": with_mingw, "wine": under_wine}
    names = sys.argv[1:] or list(checks)
    if not set(names) <= set(checks):
        sys.exit(__doc__)
    WORK.mkdir(exist_ok=True)
    failed = [name for name in names if not checks[name]()]
    print(f"Failed: {', '.join(failed)}" if failed else "All passed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
