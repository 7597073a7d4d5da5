"""The arguments that tools/suite and tools/fuzz share."""
import argparse
import os
import sys
from dataclasses import dataclass
from typing import Iterator

from harness import C2COPT, WAYS, Verdict, check_all

from . import SUITES, find


@dataclass
class Request:
    arguments: argparse.Namespace
    verdicts: Iterator[Verdict]


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description,
                                     epilog="What follows -- goes to c2copt.")
    parser.add_argument("names", nargs="+", metavar="NAME",
                        help=f"a suite ({', '.join(SUITES)}), SUITE/MEMBER, or a C file")
    parser.add_argument("--way", choices=WAYS, default="gcc-O0", metavar="WAY",
                        help=f"how to build: {', '.join(WAYS)} (default: %(default)s)")
    parser.add_argument("--build-flag", action="append", default=[], metavar="FLAG",
                        help="a compiler flag that c2copt is not told about")
    parser.add_argument("-n", "--count", type=int, help="programs of each suite (default: all)")
    parser.add_argument("--start", type=int, default=0, help="programs of each suite to pass over")
    parser.add_argument("-j", "--jobs", type=int, default=len(os.sched_getaffinity(0)))
    return parser


def parse(parser: argparse.ArgumentParser) -> Request:
    words = sys.argv[1:]
    split = words.index("--") if "--" in words else len(words)
    arguments = parser.parse_args(words[:split])
    way = WAYS[arguments.way].with_flags(*arguments.build_flag)
    if missing := way.missing_tools + [str(C2COPT)] * (not C2COPT.exists()):
        parser.error(f"missing {', '.join(missing)}: run tools/test first")
    try:
        selections = [find(name, way, arguments.count, arguments.start)
                      for name in arguments.names]
    except (ValueError, OSError) as error:
        parser.error(str(error))
    programs = (program for selection in selections for program in selection)
    return Request(arguments, check_all(programs, way, words[split + 1:], arguments.jobs))
