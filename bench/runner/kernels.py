"""The kernels: every kernels/GROUP/NAME.c, with drivers/NAME_driver.c as its driver."""
from dataclasses import dataclass
from pathlib import Path

from harness import WAYS, Program, Way
from harness.cache import digest
from harness.ways import Command

from .build import BENCH, Recipe, compile_text

DRIVERS = BENCH / "drivers"
HARNESS = DRIVERS / "harness.c"
HEADERS = (*sorted(BENCH.glob("kernels/**/*.h")), DRIVERS / "harness.h")

# The classes of kernels/kernel.h.
SIZES = ["tiny", "normal", "l1-odd", "l1-pow2", "l2-odd", "l2-pow2", "large-odd", "large-pow2"]


def kernel_flags(way: Way, size: str) -> Command:
    lacks_vla = way.compiler and Path(way.compiler[0]).name == "tcc"
    return ("-DSIZE_" + size.upper().replace("-", "_"), *(["-DNO_VLA"] if lacks_vla else []))


def support_object(source: Path, command: Command) -> Path:
    """Compiles a file of drivers/."""
    headers = digest([header.read_bytes() for header in HEADERS])
    return compile_text((*command, f"-I{DRIVERS}"), source.name, source.read_bytes(), headers)


@dataclass(frozen=True)
class Kernel:
    source: Path

    @property
    def name(self) -> str:
        return self.source.stem

    @property
    def group(self) -> str:
        return self.source.parent.name

    @property
    def entry(self) -> str:
        return "kernel_" + self.name.replace("-", "_")

    @property
    def driver(self) -> Path:
        return DRIVERS / f"{self.name}_driver.c"

    def alone(self, flags: Command) -> Program:
        """Just the file that c2copt optimizes."""
        return Recipe(self.name, (self.source,), flags, dependencies=HEADERS)

    def program(self, way: Way, size: str = "tiny") -> Program:
        """A whole program for `way`. Only in a simulator does the driver go through c2copt."""
        flags = kernel_flags(way, size)
        if not way.compiler:
            return Recipe(self.name, (self.source, self.driver, HARNESS), flags,
                          dependencies=HEADERS)
        # The same objects must also link in the build that gives the expected results.
        sanitizers = tuple(word for word in way.compiler if word.startswith("-fsanitize"))
        command = (*WAYS[way.reference].compiler, *sanitizers, *flags, *way.flags)
        support = tuple(str(support_object(source, command)) for source in (self.driver, HARNESS))
        return Recipe(self.name, (self.source,), flags, compiler_flags=support + sanitizers,
                      seconds=60, dependencies=HEADERS)


KERNELS = [Kernel(source) for group in ("paper", "apps")
           for source in sorted((BENCH / "kernels" / group).glob("*.c"))]
