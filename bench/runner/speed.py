"""The command line of bench/speed: what c2copt costs, beside other tools and as input grows."""
import argparse
import os
import shlex
import statistics
import sys
from typing import Callable, Iterator, Sequence

from harness import BUILD, C2COPT, Failure, run
from harness.cache import scratch
from harness.process import Word

from .build import output_of
from .kernels import KERNELS
from .programs import duktape
from .report import grid, machine
from .rounds import Usage, compare_commands
from .synthetic import SHAPES

BUDGET = 1.0  # seconds for each command, if it is short
GROWTH = 10
DISCARD = ("-o", os.devnull)

Section = Callable[[argparse.Namespace], str]


def _c2copt(arguments: argparse.Namespace, *words: Word) -> list[Word]:
    return [C2COPT, *arguments.flags, *words]


def _routes(arguments: argparse.Namespace) -> Iterator[tuple[str, list[str]]]:
    if arguments.route != "assembly":
        yield "C", []
    if arguments.route != "c":
        yield "assembly", ["-S"]


def _absolute(usage: Usage) -> str:
    return f"{usage.seconds * 1e3:,.0f} ms, {usage.peak_bytes / 2**20:,.0f} MiB"


def _against(pairs: dict[str, tuple[Sequence[Word], Sequence[Word]]]) -> str:
    lines = [["", "c2copt", "the other", "time ratio", "memory ratio"]]
    for name, commands in pairs.items():
        ours, theirs = compare_commands(commands, BUDGET)
        lines.append([name, _absolute(ours), _absolute(theirs),
                      f"{ours.seconds / theirs.seconds:.2f}",
                      f"{ours.peak_bytes / theirs.peak_bytes:.2f}"])
    return grid(lines)


def large(arguments: argparse.Namespace) -> str:
    """A large real file, duktape.c"""
    source, = duktape().sources
    return _against({f"{route} route, against gcc -O2 {''.join(flags) or '-c'}":
                     (_c2copt(arguments, *flags, source),
                      ["gcc", "-O2", *(flags or ["-c"]), source, *DISCARD])
                     for route, flags in _routes(arguments)})


def small(arguments: argparse.Namespace) -> str:
    """A small kernel, against a bare libclang parse"""
    return _against({kernel.name: (_c2copt(arguments, kernel.source),
                                   [BUILD / "bare_parse", kernel.source])
                     for kernel in KERNELS if kernel.name in ("syrk", "cholesky")})


def nests(arguments: argparse.Namespace) -> str:
    """What the stage for loop nests adds to -O1 on each kernel, over the time of gcc -O3 -c"""
    ratios = {}
    for kernel in KERNELS:
        full, plain, gcc = compare_commands(
            [_c2copt(arguments, kernel.source), _c2copt(arguments, "-O1", kernel.source),
             ["gcc", "-O3", "-c", kernel.source, *DISCARD]], 0)
        ratios[kernel.name] = (full.seconds - plain.seconds) / gcc.seconds
    worst = sorted(ratios, key=ratios.__getitem__, reverse=True)[:3]
    return grid([["", "time ratio"], ["median", f"{statistics.median(ratios.values()):.2f}"],
                 *([name, f"{ratios[name]:.2f}"] for name in worst)])


def _growth(empty: float, short: float, long: float) -> str:
    net = f"{(long - empty) / (short - empty):.1f}" if short > empty else "?"
    return f"{long / short:.1f} ({net})"


def scaling(arguments: argparse.Namespace) -> str:
    """Ten times the input (in parentheses, less the cost of an empty file)"""
    counts = (0, arguments.statements // GROWTH, arguments.statements)
    lines = [["", *(f"{count:,} statements" for count in counts[1:]), "time ratio", "memory ratio"]]
    with scratch() as directory:
        files = [directory / f"{count}.c" for count in counts]
        for shape, generate in SHAPES.items():
            for file, count in zip(files, counts):
                file.write_text(generate(count))
            for route, flags in _routes(arguments):
                runs = compare_commands([_c2copt(arguments, *flags, file) for file in files], 0)
                lines.append([f"{shape}; {route} route", *map(_absolute, runs[1:]),
                              _growth(*(usage.seconds for usage in runs)),
                              _growth(*(usage.peak_bytes for usage in runs))])
    return grid(lines)


def passes(arguments: argparse.Namespace) -> str:
    """Where the time goes on one large function"""
    parts = []
    with scratch() as directory:
        source = directory / "loops.c"
        source.write_text(SHAPES["one function, loops"](arguments.statements // GROWTH))
        for route, flags in _routes(arguments):
            result = run(_c2copt(arguments, "--time-passes", *flags, source))
            if result.status != 0:
                raise Failure(result.stderr)
            parts.append(f"The {route} route:\n\n```\n{result.stderr}```\n")
    return "\n".join(parts)


def sets(_: argparse.Namespace) -> str:
    """Hashed sets against unshared ones"""
    return output_of([BUILD / "sets_bench"])


SECTIONS: dict[str, Section] = {
    section.__name__: section for section in (large, small, nests, scaling, passes, sets)}


def main(words: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="bench/speed", description="Measures the time and memory that c2copt itself takes.",
        epilog="See docs/benchmarks.md.")
    parser.add_argument("sections", nargs="*", metavar="SECTION",
                        help=f"of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--route", choices=("c", "assembly"), help="only this one")
    parser.add_argument("--flags", type=shlex.split, default=[], metavar="OPTIONS",
                        help="more options for c2copt, as in --flags=-O1")
    parser.add_argument("--statements", type=int, default=50000, metavar="COUNT",
                        help="in the largest generated file (default: %(default)s)")
    arguments = parser.parse_args(words)
    for name in set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section '{name}'")

    print(f"Processor time and peak resident memory. {machine()}.")
    status = 0
    for section in [SECTIONS[name] for name in arguments.sections or SECTIONS]:
        try:
            print(f"\n## {section.__doc__}\n\n{section(arguments)}", end="", flush=True)
        except (Failure, OSError) as failure:
            print(f"bench/speed: {section.__name__}: {failure}", file=sys.stderr)
            status = 1
    return status
