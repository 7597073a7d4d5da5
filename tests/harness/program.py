"""A test program, and the two things done to it: translating it, and seeing how it behaves."""
import json
from dataclasses import astuple, dataclass, field
from pathlib import Path
from typing import Sequence

from .cache import digest, recall, remember, scratch, tool_identity
from .environment import C2COPT
from .process import Result, Word, quote, run
from .ways import Command, Way

Files = dict[str, bytes]  # contents by name

# Test programs need not free what they allocate.
RUN_ENVIRONMENT = {"ASAN_OPTIONS": "detect_leaks=0"}


class Failure(AssertionError):
    """c2copt did something that it never should."""


class Refusal(Failure):
    """c2copt blamed its input, with a position."""


@dataclass(frozen=True)
class Program:
    name: str
    sources: tuple[Path, ...]  # each goes through c2copt
    flags: Command = ()  # for c2copt and the compiler alike
    options: Command = ()  # for c2copt alone
    compiler_flags: Command = ()  # for the compiler alone, last: libraries, plain C files
    arguments: Command = ()
    seconds: int = 5  # of processor time, for one native run of the input
    witnesses: Command = ()  # other ways in which the input must work for the program to count

    @staticmethod
    def from_file(path: Path, *flags: str) -> "Program":
        return Program(str(path), (path.resolve(),), flags)

    def files(self) -> Files:
        return {source.name: source.read_bytes() for source in self.sources}

    def directories(self) -> list[Path]:
        return sorted({source.parent for source in self.sources})

    def identity(self) -> str:
        """Covers all but the text of the sources: the flags and the headers beside them."""
        headers = [header.read_bytes() for directory in self.directories()
                   for header in sorted(directory.glob("*.h"))]
        return digest(self.flags, self.compiler_flags, self.arguments, headers)


@dataclass
class Translation:
    files: Files = field(default_factory=dict)
    functions: list[dict[str, str]] = field(default_factory=list)  # as --stats lists them

    @property
    def text(self) -> str:
        return b"".join(self.files.values()).decode(errors="surrogateescape")

    @property
    def rewritten(self) -> list[str]:
        return [entry["name"] for entry in self.functions if entry["status"] == "optimized"]


@dataclass(frozen=True)
class Behaviour:
    built: bool
    result: Result  # of the run, or of the build that failed

    def same_as(self, other: "Behaviour") -> bool:
        return (self.built and other.built and self.result.status == other.result.status
                and self.result.stdout == other.result.stdout)

    @property
    def succeeded(self) -> bool:
        return self.built and self.result.status == 0


def run_c2copt(arguments: Sequence[Word], directory: Path) -> list[dict[str, str]]:
    """Runs c2copt, which must succeed with no check rejected, and lists the functions."""
    stats_file = directory / "stats.json"
    result = run([C2COPT, f"--stats={stats_file}", *arguments], seconds=600)
    if result.status != 0:
        refused = (result.status == 1 and ": error: " in result.stderr
                   and "runtime error" not in result.stderr and "Sanitizer" not in result.stderr)
        raise (Refusal if refused else Failure)(
            f"c2copt exited with {result.status}\n{result.stderr[-3000:]}{quote(arguments)}")
    stats = json.loads(stats_file.read_text(errors="replace"))
    if stats["checks"]["rejected"]:
        raise Failure(f"a checker rejected a pass\n{result.stderr[-3000:]}{quote(arguments)}")
    return list(stats["functions"])


def translate(program: Program, options: Sequence[str] = ()) -> Translation:
    """Puts each source through c2copt."""
    translation = Translation()
    with scratch() as directory:
        for source in program.sources:
            output = directory / (f"{source.stem}.s" if "-S" in options else source.name)
            translation.functions += run_c2copt(
                [*options, *program.options, *program.flags, source, "-o", output], directory)
            translation.files[output.name] = output.read_bytes()
    return translation


def _build_and_run(program: Program, files: Files, way: Way, directory: Path) -> Behaviour:
    for name, contents in files.items():
        (directory / name).write_bytes(contents)
    steps = [[*way.validator, name] for name in files if way.validator]
    runnable = list(files)
    if way.compiler:
        includes = [f"-I{path}" for path in program.directories()]
        steps.append([*way.compiler, *program.flags, *way.flags, *includes, *files, "-o", "program",
                      *program.compiler_flags, "-lm"])
        runnable = ["./program"]
    for step in steps:
        result = run(step, directory, seconds=600)
        if result.status != 0:
            return Behaviour(False, result)
    return Behaviour(True, run([*way.runner, *runnable, *program.arguments], directory,
                               seconds=program.seconds * way.slowdown, env=RUN_ENVIRONMENT))


def behaviour(program: Program, way: Way, files: Files | None = None) -> Behaviour:
    """Builds and runs `files`, by default the untouched sources. The same text is built once."""
    files = files or program.files()
    key = digest(program.identity(), program.seconds, files, way.compiler, way.flags, way.runner,
                 [tool_identity(tool) for tool in way.tools])
    if known := recall(key):
        return Behaviour(known[0], Result(*known[1]))
    with scratch() as directory:
        observed = _build_and_run(program, files, way, directory)
    if observed.built:  # a failed build may be the machine's fault, such as a missing package
        remember(key, astuple(observed))
    return observed
