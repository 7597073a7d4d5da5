"""Makes the object files of a program in each of the ways that a table compares."""
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Optional

from harness import Failure, Program, Translation, run, translate
from harness.cache import cached_path, digest, scratch, tool_identity
from harness.process import Word, quote
from harness.ways import Command

BENCH = Path(__file__).resolve().parent.parent
STEP_SECONDS = 1200  # of processor time, for one command


@dataclass(frozen=True)
class Recipe(Program):
    """A program that depends on more files than its sources and the headers beside them."""
    dependencies: tuple[Path, ...] = ()

    def identity(self) -> str:
        return digest(super().identity(), [path.read_bytes() for path in self.dependencies])


@dataclass(frozen=True)
class Variant:
    """One column of a table."""
    name: str
    compiler: Command  # compiles C or assembles
    options: Optional[Command] = None  # for c2copt; None leaves the sources untouched


@dataclass(frozen=True)
class Build:
    objects: list[Path]
    rewritten: Optional[bool]  # None where the question makes no sense

    def code_size(self) -> int:
        """The bytes of instructions, without data or unwinding tables."""
        rows = [line.split() for line in output_of(["size", "-A", *self.objects]).splitlines()]
        return sum(int(row[1]) for row in rows if row and row[0].startswith(".text"))


def output_of(command: Iterable[Word], directory: Optional[Path] = None, stdin: str = "") -> str:
    """Runs a command that must succeed."""
    words = list(command)
    result = run(words, directory, stdin.encode(), seconds=STEP_SECONDS)
    if result.status != 0:
        complaint = (result.stderr or result.stdout)[-2000:]
        raise Failure(f"exit status {result.status} from {quote(words)[:500]}\n{complaint}")
    return result.stdout


def compile_text(command: Command, name: str, text: bytes, context: str = "") -> Path:
    """The object file for a source, cached. `context` must change when its headers do."""
    def make(destination: Path) -> None:
        with scratch() as directory:
            (directory / name).write_bytes(text)
            output_of([*command, "-c", name, "-o", destination], directory)

    key = digest(command, tool_identity(command[0]), name, text, context)
    return cached_path(f"objects/{key[:2]}/{key[2:]}.o", make)


def build(program: Program, variant: Variant) -> Build:
    if variant.options is None:
        translation, rewritten = Translation(program.files()), None
    else:
        translation = translate(program, variant.options)
        rewritten = None if "-S" in variant.options else bool(translation.rewritten)
    command = (*variant.compiler, *program.flags, *(f"-I{path}" for path in program.directories()))
    context = program.identity()
    return Build([compile_text(command, name, text, context)
                  for name, text in translation.files.items()], rewritten)
