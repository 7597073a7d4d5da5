"""The columns of the tables: which options go to c2copt, and what they are compared with."""
import shlex
from pathlib import Path
from typing import Sequence

from harness import WAYS, Way
from harness.ways import Command

from .build import Variant

COLUMNS: dict[str, Command] = {
    # The paper's three. Without --rewrite-all, the first would only copy its input.
    "none": ("-O1", "-fno-unroll", "-fno-rotate", "-fno-cse3", "--rewrite-all"),
    "cse3": ("-O1", "-fno-unroll", "-fno-rotate"),
    "paper": ("-O1",),
    "scalar": ("-O2", "-fno-loop-nests"),
    "full": ("-O2",),
    # For KV3: one instruction a bundle, and then bundles and hardware loops but no more.
    "serial": ("-O2", "-fno-bundle", "-fno-hardware-loops"),
    "bundled": ("-O2", "-fno-unroll-loops", "-fno-speculate"),
}
DEFAULT_COLUMNS = ["none", "cse3", "paper", "full"]
CONTROL = "control"  # the baseline a second time, which shows the noise

COMPILERS = ["gcc-O0", "gcc-O1", "gcc-O2", "gcc-O3", "clang-O2", "clang-O3", "tcc"]
TARGETS = [name for name, way in WAYS.items() if way.target]


def compiler_way(text: str) -> Way:
    """`text` is one of COMPILERS, or any command that takes -c, -o, -I and -D."""
    return WAYS[text] if text in COMPILERS else Way(text, tuple(shlex.split(text)))


def _for_option(way: Way) -> str:
    """Tells c2copt what a user of this compiler would."""
    levels = [word for word in way.compiler if word.startswith("-O")]
    if Path(way.compiler[0]).name == "tcc" or levels[-1:] == ["-O0"]:
        return "--for=simple"
    return "--for=optimizing" if levels[-1:] in (["-O2"], ["-O3"]) else "--for=any"


def _baseline(way: Way) -> Variant:
    if not way.target:
        return Variant("original", way.compiler)
    if way.compiler:
        return Variant("gcc -O2", (*way.compiler, "-O2"))
    return Variant("none", (), (*way.options, *COLUMNS["none"]))  # there is no other compiler


def variants_for(way: Way, columns: Sequence[str], flags: Command, tuned: bool,
                 rivals: Sequence[Way]) -> list[Variant]:
    """A column is CONTROL, a name in COLUMNS, or NAME=OPTIONS."""
    baseline = _baseline(way)
    tuning = (_for_option(way),) if tuned and not way.target else ()
    variants = [baseline]
    for column in columns:
        name, is_custom, text = column.partition("=")
        if column == CONTROL:
            variants.append(Variant(name, baseline.compiler, baseline.options))
        elif column != baseline.name:
            options = tuple(shlex.split(text)) if is_custom else COLUMNS[name]
            variants.append(Variant(name, way.compiler, (*way.options, *tuning, *options, *flags)))
    if not way.runner:
        variants += [Variant(rival.name, rival.compiler) for rival in rivals]
    return variants
