"""Counts a kernel's cycles in the KV3 simulator, which reports them file by file."""
import functools
import re
from pathlib import Path

from harness import Failure, Program, Way, run, translate
from harness.cache import scratch
from harness.program import Files
from harness.ways import Command

from .build import Variant
from .kernels import HARNESS, Kernel
from .table import require_same


@functools.cache
def _support(source: Path, options: Command) -> Files:
    """Every column shares the driver, and every kernel the harness."""
    return translate(Program.from_file(source), (*options, "-O1")).files


def simulate(kernel: Kernel, way: Way, flags: Command, variant: Variant,
             expected: str) -> dict[str, float]:
    assert variant.options
    files = translate(kernel.alone(flags), variant.options).files
    kernel_file, = files
    for source in kernel.driver, HARNESS:
        files |= _support(source, (*way.options, *flags))
    with scratch() as directory:
        for name, text in files.items():
            (directory / name).write_bytes(text)
        result = run([*way.runner, "--cycles", *files], directory)
    counts = re.findall(rf"^(\d+) cycles in file {re.escape(kernel_file)}$", result.stderr,
                        re.MULTILINE)
    if result.status != 0 or not counts:
        raise Failure(f"the simulator exited with {result.status}\n{result.stderr[-2000:]}")
    require_same(result.stdout, expected)
    return {"simulated cycles": sum(map(int, counts))}
