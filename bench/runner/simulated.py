"""Counts a kernel's cycles in the KV3 simulator: those of a run, less those of one without it."""
import re
from dataclasses import replace
from pathlib import Path

from harness import Failure, Program, Way, run, translate
from harness.cache import scratch
from harness.ways import Command

from .build import Variant
from .kernels import HARNESS, Kernel
from .table import require_same


def _assemble(program: Program, options: Command, directory: Path) -> list[Path]:
    directory.mkdir()
    for name, text in translate(program, options).files.items():
        (directory / name).write_bytes(text)
    return sorted(directory.iterdir())


def _simulate(way: Way, files: list[Path]) -> tuple[str, int]:
    result = run([*way.runner, "--cycles", *files])
    match = re.search(r"^(\d+) cycles$", result.stderr, re.MULTILINE)
    if result.status != 0 or not match:
        raise Failure(f"the simulator exited with {result.status}\n{result.stderr[-2000:]}")
    return result.stdout, int(match[1])


def simulate(kernel: Kernel, way: Way, flags: Command, variant: Variant,
             expected: str) -> dict[str, float]:
    assert variant.options
    driver = Program(kernel.name, (kernel.driver,), flags)
    idle_driver = replace(driver, flags=(*flags, "-DWITHOUT_KERNEL"))
    with scratch() as directory:
        shared = _assemble(kernel.alone(flags), variant.options, directory / "kernel")
        shared += _assemble(replace(driver, sources=(HARNESS,)), way.options, directory / "harness")
        output, cycles = _simulate(way, shared + _assemble(driver, way.options, directory / "full"))
        _, rest = _simulate(way, shared + _assemble(idle_driver, way.options, directory / "idle"))
    require_same(output, expected)
    return {"simulated cycles": cycles - rest}
