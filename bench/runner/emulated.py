"""Measures a kernel for AArch64 or RISC-V without the hardware.

qemu gives the exact count of executed instructions and the paths that the loops took. llvm-mca's
model of an in-order core then gives the cycles of a trip on each path. The model has no caches and
predicts every branch.
"""
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from harness import Failure, Way
from harness.cache import digest, recall, remember, scratch, tool_identity
from harness.ways import Command

from .build import Build, output_of
from .kernels import HARNESS, Kernel, support_object
from .table import require_same
from .trace import QEMU_OPTIONS, Loop, read_trace

MODEL_TRIPS = 20
MODELLED_SHARE = 0.99  # of the instructions in loops; the rarest paths are taken to cost the same


@dataclass(frozen=True)
class Core:
    name: str
    features: str
    call: str  # a pattern for the mnemonics of calls, to which llvm-mca gives a made-up latency


CORES = {"aarch64": Core("cortex-a53", "+neon", r"blr?"),
         "riscv64": Core("rocket-rv64", "+m,+a,+f,+d,+c", r"jalr?")}


def _symbols(executable: Path) -> dict[str, int]:
    rows = map(str.split, output_of(["llvm-nm-19", "--defined-only", executable]).splitlines())
    return {name: int(address, 16) for address, _, name in rows}


def _instructions(executable: Path, core: Core, addresses: set[int]) -> dict[int, str]:
    """Assembly text for llvm-mca. It follows no branch, so one label serves as every target."""
    listing = output_of(["llvm-objdump-19", "-d", "--no-show-raw-insn", f"--mattr={core.features}",
                         f"--start-address={min(addresses)}",
                         f"--stop-address={max(addresses) + 4}", executable])
    texts = {int(address, 16): re.sub(r"0x\w+ <.*", "target", text)
             for address, text in re.findall(r"^ *([0-9a-f]+):\s+(.*)", listing, re.MULTILINE)}
    return {address: "nop" if re.fullmatch(core.call, texts[address].split()[0]) else texts[address]
            for address in addresses}


def _loop_cycles(executable: Path, target: str, trips: Counter[Loop]) -> float:
    core = CORES[target]
    work = Counter({loop: count * sum(map(len, loop)) for loop, count in trips.items()})
    total, covered = work.total(), 0
    modelled: list[Loop] = []
    for loop, instructions in work.most_common():
        modelled.append(loop)
        covered += instructions
        if covered >= MODELLED_SHARE * total:
            break
    paths = [[address for block in loop for address in block] for loop in modelled]
    texts = _instructions(executable, core, {address for path in paths for address in path})
    regions = "".join("# LLVM-MCA-BEGIN\n" + "".join(f"{texts[address]}\n" for address in path)
                      + "# LLVM-MCA-END\n" for path in paths)
    analysis = output_of(["llvm-mca-19", f"-mtriple={target}", f"-mcpu={core.name}",
                          f"-mattr={core.features}", f"-iterations={MODEL_TRIPS}",
                          "-instruction-info=0", "-resource-pressure=0"], stdin=regions)
    cycles = map(int, re.findall(r"Total Cycles: +(\d+)", analysis))
    weighted = sum(trips[loop] * count for loop, count in zip(modelled, cycles, strict=True))
    return weighted / MODEL_TRIPS * total / covered


def _measure(kernel: Kernel, way: Way, objects: list[Path], expected: str) -> dict[str, float]:
    assert way.target
    with scratch() as directory:
        executable, log = directory / "program", directory / "log"
        output_of([*way.compiler, *objects, "-lm", "-o", executable])
        symbols = _symbols(executable)
        require_same(output_of([*way.runner, *QEMU_OPTIONS, "-D", log, executable]), expected)
        with log.open() as lines:
            trace = read_trace(lines, symbols[kernel.entry], symbols["report"])
        if not trace.blocks:
            raise Failure("qemu's log does not show the kernel")
        return {"instructions": trace.instruction_count(),
                f"{CORES[way.target].name} model cycles":
                    _loop_cycles(executable, way.target, trace.loops())}


def emulate(kernel: Kernel, way: Way, flags: Command, build: Build,
            expected: str) -> dict[str, float]:
    """The figures have no noise, so the same code is measured once."""
    objects = [*build.objects, *(support_object(source, (*way.compiler, "-O2", *flags))
                                 for source in (kernel.driver, HARNESS))]
    method = [Path(__file__), Path(__file__).with_name("trace.py")]
    key = digest([path.read_bytes() for path in objects + method], expected,
                 [tool_identity(tool) for tool in (*way.tools, "llvm-mca-19")])
    if not recall(key):
        remember(key, _measure(kernel, way, objects, expected))
    return dict(recall(key))
