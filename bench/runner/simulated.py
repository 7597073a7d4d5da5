"""Counts a kernel's cycles in the KV3 simulator, which reports them file by file."""
import re

from harness import Failure, Program, Way, run, translate
from harness.cache import scratch
from harness.ways import Command

from .build import Variant
from .kernels import HARNESS, Kernel
from .table import require_same


def simulate(kernel: Kernel, way: Way, flags: Command, variant: Variant,
             expected: str) -> dict[str, float]:
    assert variant.options
    files = translate(kernel.alone(flags), variant.options).files
    kernel_file, = files
    files |= translate(Program(kernel.name, (kernel.driver, HARNESS), flags), way.options).files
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
