"""The ways to get from a C program through c2copt to something that runs, as one table."""
import os
import shutil
from dataclasses import dataclass, replace
from typing import Optional

from .environment import BUILD

Command = tuple[str, ...]


@dataclass(frozen=True)
class Way:
    name: str
    compiler: Command  # builds an executable from c2copt's output; empty if `runner` loads it as is
    runner: Command = ()  # stands before the executable
    target: Optional[str] = None  # for `c2copt -S`; None on the C route
    reference: str = "gcc-O0"  # the way that builds the untouched input for the expected results
    validator: Command = ()  # must accept each file of c2copt's output
    slowdown: int = 1  # multiplies the time limit
    flags: Command = ()  # for this way and its reference alike, but hidden from c2copt

    @property
    def options(self) -> Command:
        """What this way adds to c2copt's command line."""
        return ("-S", f"--target={self.target}") if self.target else ()

    @property
    def tools(self) -> list[str]:
        return [command[0] for command in (self.compiler, self.runner, self.validator) if command]

    @property
    def missing_tools(self) -> list[str]:
        return [tool for tool in self.tools if not shutil.which(tool)]

    def with_flags(self, *flags: str) -> "Way":
        """This way in a build that c2copt was not told about."""
        return replace(self, flags=self.flags + flags)


def _compiler(name: str, *flags: str) -> Command:
    return (name, "-ffp-contract=off", *flags)


def _cross(name: str, triple: str, qemu: str, target: Optional[str] = None) -> Way:
    """Debian's cross gcc and qemu-user. Static programs start much faster there."""
    return Way(name, _compiler(f"{triple}-gcc", "-O0", "-static"), (qemu,), target,
               reference=f"gcc-{target}" if target else name, slowdown=10)


_SANITIZERS = ("-fsanitize=address,undefined", "-fno-sanitize-recover=all")
_AS_GCC_12 = tuple(f"-Wno-error={name}" for name in (
    "implicit-int", "implicit-function-declaration", "int-conversion",
    "incompatible-function-pointer-types"))
_KVX_AS = os.environ.get("KVX_AS")

WAYS = {way.name: way for way in [
    # The C route
    *(Way(f"gcc-O{level}", _compiler("gcc", f"-O{level}")) for level in range(4)),
    *(Way(f"clang-O{level}", _compiler("clang-19", f"-O{level}", *_AS_GCC_12)) for level in "023"),
    Way("tcc", ("tcc",)),
    Way("sanitizers", _compiler("gcc", "-O0", *_SANITIZERS), slowdown=5),
    _cross("gcc-arm", "arm-linux-gnueabihf", "qemu-arm"),
    _cross("gcc-aarch64", "aarch64-linux-gnu", "qemu-aarch64"),
    _cross("gcc-riscv64", "riscv64-linux-gnu", "qemu-riscv64"),
    # The assembly route
    Way("x86_64", _compiler("gcc"), target="x86_64"),
    _cross("aarch64", "aarch64-linux-gnu", "qemu-aarch64", target="aarch64"),
    _cross("riscv64", "riscv64-linux-gnu", "qemu-riscv64", target="riscv64"),
    Way("kv3", (), (str(BUILD / "kv3sim"),), target="kv3", slowdown=100,
        validator=(_KVX_AS, "-march=kv3-1", "-o", "validated.o") if _KVX_AS else ()),
]}
