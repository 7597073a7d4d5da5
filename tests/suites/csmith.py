"""Csmith programs, kept small. About one in ten never ends, and is skipped."""
import subprocess
from pathlib import Path

from harness import Program
from harness.cache import cached_path, digest

OPTIONS = ("--concise", "--no-argc", "--max-funcs", "5", "--max-block-depth", "4",
           "--max-array-dim", "2", "--max-array-len-per-dim", "6", "--max-expr-complexity", "7")


def program(seed: int) -> Program:
    def generate(path: Path) -> None:
        # Csmith leaves a platform.info in the directory where it runs.
        subprocess.run(["csmith", *OPTIONS, "--seed", str(seed), "--output", path],
                       cwd=path.parent, check=True)

    source = cached_path(f"csmith/{digest(OPTIONS)[:8]}/{seed}/csmith.c", generate)
    return Program(str(seed), (source,), ("-I/usr/include/csmith",), compiler_flags=("-w",),
                   seconds=1)
