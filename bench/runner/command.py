"""The command line of bench/run."""
import argparse
import fnmatch
import shlex
import sys
from pathlib import Path
from typing import Iterable, Sequence

from harness import C2COPT, WAYS, Failure, Way

from .chart import to_svg
from .columns import (COLUMNS, COMPILERS, CONTROL, DEFAULT_COLUMNS, TARGETS, compiler_way,
                      variants_for)
from .kernels import KERNELS, SIZES, Kernel
from .measure import measure_kernel, measure_program
from .programs import PROGRAMS
from .report import machine, to_json, to_markdown
from .table import Table


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="bench/run", epilog="A LIST is separated by commas. See docs/benchmarks.md.",
        description="Checks that c2copt's output gives the same bits, and compares its speed.")

    def add_list(*names: str, help: str) -> None:
        parser.add_argument(*names, action="extend", type=lambda text: text.split(","), default=[],
                            metavar="LIST", help=help)

    add_list("-k", "--kernels", help="names or patterns of kernels and real programs, or the "
             "groups paper, apps and programs (default: paper,apps)")
    add_list("-c", "--compilers", help=f"of {', '.join(COMPILERS)}, or commands such as 'ccomp -O' "
             "(default: all that are present, unless there are targets)")
    add_list("-t", "--targets", help=f"for c2copt -S, of {', '.join(TARGETS)}")
    add_list("--columns", help=f"of {', '.join([*COLUMNS, CONTROL])}, or NAME=OPTIONS "
             f"(default: {','.join(DEFAULT_COLUMNS)})")
    add_list("--rivals", help="compilers that get a column for the untouched source")
    parser.add_argument("--flags", type=shlex.split, default=[], metavar="OPTIONS",
                        help="more options for c2copt, as in --flags='-fno-rotate -Os'")
    parser.add_argument("--tuned", action="store_true", help="pass the --for of each compiler")
    parser.add_argument("--size", choices=SIZES, metavar="SIZE", help=f"of {', '.join(SIZES)} "
                        "(default: normal; tiny for a target that is emulated or simulated)")
    parser.add_argument("--budget", type=float, default=0.1, metavar="SECONDS",
                        help="of timing for each kernel and column (default: %(default)s)")
    parser.add_argument("--brief", action="store_true", help="print only means and worst cases")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write every figure there")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="also draw them there, as SVG")
    return parser


def _matches(patterns: Iterable[str], *names: str) -> bool:
    return any(fnmatch.filter(names, pattern) for pattern in patterns)


def _complaints(arguments: argparse.Namespace, ways: Sequence[Way]) -> Iterable[str]:
    names = ["programs", *PROGRAMS, *(name for k in KERNELS for name in (k.name, k.group))]
    for pattern in arguments.kernels:
        if not _matches([pattern], *names):
            yield f"no kernel or program matches '{pattern}'"
    for column in arguments.columns:
        if "=" not in column and column not in (*COLUMNS, CONTROL):
            yield f"there is no column '{column}'"
    for target in arguments.targets:
        if target not in TARGETS:
            yield f"there is no target '{target}'"
    for way in [*ways, *map(compiler_way, arguments.rivals)]:
        if way.missing_tools or not way.tools:
            yield f"'{way.name}' needs {', '.join(way.missing_tools) or 'a command'}"
    if arguments.columns != [CONTROL] and not C2COPT.exists():
        yield f"{C2COPT} is missing: build it, or set C2COPT_BUILD"


def _ways(arguments: argparse.Namespace) -> list[Way]:
    if not arguments.compilers and not arguments.targets:
        return [WAYS[name] for name in COMPILERS if not WAYS[name].missing_tools]
    return [*map(compiler_way, arguments.compilers),
            *(WAYS[target] for target in arguments.targets if target in TARGETS)]


def _show_progress(text: str) -> None:
    if sys.stderr.isatty():
        print(f"\r\033[K{text}", end="", file=sys.stderr, flush=True)


def _measure(way: Way, kernels: Sequence[Kernel], programs: Sequence[str],
             arguments: argparse.Namespace) -> Table:
    size = arguments.size or ("tiny" if way.runner else "normal")
    variants = variants_for(way, arguments.columns or DEFAULT_COLUMNS, tuple(arguments.flags),
                            arguments.tuned, [*map(compiler_way, arguments.rivals)])
    table = Table(f"{way.name}, {size} size" if kernels else way.name, variants)
    for kernel in kernels:
        _show_progress(f"{way.name}: {kernel.name}")
        table.rows.append(measure_kernel(kernel, way, variants, size, arguments.budget))
    for name in programs:
        _show_progress(f"{way.name}: {name}")
        table.rows.append(measure_program(PROGRAMS[name](), variants, arguments.budget))
    _show_progress("")
    return table


def main(words: Sequence[str]) -> int:
    parser = _parser()
    arguments = parser.parse_args(words)
    ways = _ways(arguments)
    for complaint in _complaints(arguments, ways):
        parser.error(complaint)
    patterns = arguments.kernels or ["paper", "apps"]
    kernels = [kernel for kernel in KERNELS if _matches(patterns, kernel.name, kernel.group)]
    programs = [name for name in PROGRAMS if _matches(patterns, name, "programs")]
    if programs and any(way.runner for way in ways):
        parser.error("real programs are timed on this machine only")

    print(f"Ratios to the first column, so less is better; means are geometric. {machine()}.")
    tables = []
    try:
        for way in ways:
            tables.append(_measure(way, kernels, programs, arguments))
            print("\n" + to_markdown(tables[-1], arguments.brief), end="", flush=True)
            for error in tables[-1].errors():
                print(f"bench/run: {way.name}, {error}", file=sys.stderr)
        if arguments.json:
            arguments.json.write_text(to_json(tables, [parser.prog, *words]))
        if arguments.chart:
            arguments.chart.write_text(to_svg(tables))
    except (Failure, OSError) as failure:
        print(f"bench/run: {failure}", file=sys.stderr)
        return 1
    return int(any(table.errors() for table in tables))
