"""Times variants on this machine.

Where a loop lies in a cache line changes its time. So the variants are compared at four offsets,
and a variant's time is the geometric mean of the four. The copies of a kernel share one process
(drivers/stopwatch.c); those of a real program are executables that take turns.
"""
import functools
import os
import re
import shlex
import shutil
import statistics
from pathlib import Path
from typing import Iterable, Sequence

from harness import Program
from harness.cache import cached_path, scratch
from harness.process import Word
from harness.ways import Command

from .build import Build, compile_text, output_of
from .kernels import DRIVERS, HARNESS, Kernel, support_object
from .rounds import compare_commands, steady_times
from .table import require_same

LINE_BYTES = 64
OFFSETS = range(0, LINE_BYTES, 16)
SUPPORT_COMPILER = ("gcc", "-O2", "-ffp-contract=off")
PROGRAM_BUDGET_FACTOR = 20  # a run of a program is far longer than a call of a kernel


@functools.cache
def _runtime_libraries() -> list[str]:
    """What code from other compilers than gcc may call."""
    tcc_paths = output_of(["tcc", "-print-search-dirs"]) if shutil.which("tcc") else ""
    return [*shlex.split(os.environ.get("LDLIBS", "")), *re.findall(r"/.*libtcc1\.a", tcc_paths)]


def _link(inputs: Iterable[Word], executable: Path) -> None:
    output_of(["gcc", "-no-pie", "-z", "noexecstack", *inputs, "-lm", *_runtime_libraries(),
               "-o", executable])


def _padding(offset: int) -> Path:
    text = f".text\n.balign {LINE_BYTES}\n.fill {offset}\n"
    return compile_text(("gcc",), "padding.s", text.encode())


def _over_offsets(times_by_offset: Iterable[Sequence[float]]) -> list[float]:
    return [statistics.geometric_mean(times) for times in zip(*times_by_offset)]


def _copy(kernel: Kernel, build: Build, name: str) -> Path:
    """The kernel's object file, with `name` as its entry and its only global symbol."""
    original, = build.objects
    return cached_path(f"copies/{original.stem}-{name}.o", lambda destination: output_of(
        ["objcopy", f"--redefine-sym={kernel.entry}={name}", f"--keep-global-symbol={name}",
         original, destination]))


def _table_of_copies(names: Sequence[str], budget: float) -> Path:
    text = "".join(f"void {name}(void);\n" for name in names)
    text += f"void (*const kernel_copies[])(void) = {{{', '.join(names)}}};\n"
    text += f"const int kernel_copy_count = {len(names)};\n"
    text += f"const long long budget_ns = {round(budget * 1e9)};\n"
    return compile_text(("gcc",), "copies.c", text.encode())


def time_kernel(kernel: Kernel, flags: Command, builds: Sequence[Build], expected: str,
                budget: float) -> list[float]:
    """Seconds for one call of each build, after trying each for `budget` seconds."""
    objects = [support_object(source, (*SUPPORT_COMPILER, *flags, "-DTIMED"))
               for source in (kernel.driver, HARNESS, DRIVERS / "stopwatch.c")]
    names: list[str] = []
    for offset in OFFSETS:
        for build in builds:
            names.append(f"kernel_copy_{len(names)}")
            objects += [_padding(offset), _copy(kernel, build, names[-1])]
    with scratch() as directory:
        _link([*objects, _table_of_copies(names, budget * len(builds))], directory / "timed")
        *lines, hashes = output_of([directory / "timed"]).splitlines()
    for result in hashes.split():
        require_same(result, expected)
    rounds = [[int(nanoseconds) * 1e-9 for nanoseconds in line.split()] for line in lines]
    return _over_offsets(steady_times([times[start:start + len(builds)] for times in rounds])
                         for start in range(0, len(names), len(builds)))


def time_program(program: Program, builds: Sequence[Build], expected: str,
                 budget: float) -> list[float]:
    """Seconds for one run of each build."""
    flags = [*program.flags, *(f"-I{path}" for path in program.directories())]

    def times_at(offset: int) -> list[float]:
        with scratch() as directory:
            commands: list[list[Word]] = []
            for index, build in enumerate(builds):
                executable = directory / f"copy_{index}"
                _link([*flags, _padding(offset), *build.objects, *program.compiler_flags],
                      executable)
                commands.append([executable, *program.arguments])
                require_same(output_of(commands[-1]), expected)
            usages = compare_commands(commands, budget * PROGRAM_BUDGET_FACTOR / len(OFFSETS))
        return [usage.seconds for usage in usages]

    return _over_offsets(map(times_at, OFFSETS))
