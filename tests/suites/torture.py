"""gcc.c-torture/execute, from Debian's gcc-12-source. A test counts if gcc and clang pass it."""
import re
import subprocess
from pathlib import Path

from harness import Program
from harness.cache import cached_path

SOURCES = Path("/usr/src/gcc-12")

# A test that asks for one of these has undefined behaviour without it.
LANGUAGE_FLAGS = {"-fwrapv": "-fwrapv", "-fno-strict-overflow": "-fwrapv",
                  "-fno-strict-aliasing": "-fno-strict-aliasing"}


def _unpack(directory: Path) -> None:
    archives = sorted(SOURCES.glob("gcc-12*.tar.xz"))
    if not archives:
        raise FileNotFoundError("gcc-12-source is not installed: run tools/install-deps test")
    directory.mkdir()
    subprocess.run(["tar", "-xf", archives[-1], "-C", directory, "--strip-components=5",
                    "--wildcards", "*/gcc/testsuite/gcc.c-torture/execute/*"], check=True)


def _directory() -> Path:
    return cached_path("gcc-torture", _unpack)


def members() -> list[str]:
    directory = _directory()
    return [str(path.relative_to(directory).with_suffix(""))
            for pattern in ("*.c", "ieee/*.c") for path in directory.glob(pattern)]


def program(member: str) -> Program:
    source = _directory() / f"{member}.c"
    asked = " ".join(re.findall(r'dg-(?:additional-)?options\W+([^"}]*)',
                                source.read_text(errors="replace"))).split()
    flags = tuple(LANGUAGE_FLAGS[flag] for flag in asked if flag in LANGUAGE_FLAGS)
    return Program(member, (source,), flags, compiler_flags=("-w",), witnesses=("clang-O0",))
