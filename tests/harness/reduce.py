"""Shrinks a failing program by dropping statements and unwrapping blocks, outermost first.

The text is taken as lines, nested by their braces. A smaller program is kept if it fails in the
same way and, where the failure is a difference in behaviour, still seems free of undefined
behaviour.
"""
from dataclasses import dataclass, field, replace
from typing import Callable, Iterator

from .cache import scratch
from .compare import Status, Verdict, check
from .program import Failure, Program, behaviour, translate
from .ways import WAYS

_SUSPICIOUS = tuple(f"-Werror={name}" for name in (
    "uninitialized", "return-type", "implicit-int", "implicit-function-declaration"))


@dataclass
class Statement:
    """A line, or the lines that open a block, what is inside, and the line that closes it."""
    opening: list[str]
    inside: list["Statement"] = field(default_factory=list)
    closing: list[str] = field(default_factory=list)

    def lines(self) -> Iterator[str]:
        yield from self.opening
        for statement in self.inside:
            yield from statement.lines()
        yield from self.closing


def _parse(text: str) -> Statement:
    stack = [Statement([])]
    for line in filter(str.strip, text.split("\n")):
        words = line.strip()
        change = words.count("{") - words.count("}")
        siblings = stack[-1].inside
        if (change < 0 or words.startswith("#endif")) and len(stack) > 1:
            stack.pop().closing.append(line)
            continue
        if words == "{" and siblings and siblings[-1].opening[-1].rstrip().endswith(")"):
            siblings[-1].opening.append(line)
        else:
            siblings.append(Statement([line]))
        if change > 0 or words.startswith("#if"):
            stack.append(siblings[-1])
    return stack[0]


def shrink(text: str, still_fails: Callable[[str], bool]) -> str:
    root = _parse(text)

    def current() -> str:
        return "".join(f"{line}\n" for line in root.lines())

    def attempt(parent: Statement, start: int, end: int, instead: list[Statement]) -> bool:
        before = parent.inside
        parent.inside = before[:start] + instead + before[end:]
        if not still_fails(current()):
            parent.inside = before
        return parent.inside is not before

    def visit(parent: Statement) -> None:
        """Goes from last to first, so that uses go before what they use."""
        end, size = len(parent.inside), 1
        while end > 0:
            start = max(end - size, 0)
            if attempt(parent, start, end, []):
                end, size = start, size * 2
            elif size > 1:
                size = 1
            else:
                statement = parent.inside[start]
                visit(statement)
                if statement.inside and parent is not root:
                    attempt(parent, start, end, statement.inside)
                end = start

    previous = None
    while previous != current():
        previous = current()
        visit(root)
    return current()


def _kind(detail: str) -> str:
    return detail.partition("\n")[0]


def _is_well_defined(program: Program) -> bool:
    strict = replace(program, compiler_flags=tuple(
        flag for flag in program.compiler_flags if flag != "-w") + _SUSPICIOUS)
    first, *others = (behaviour(strict, WAYS[name])
                      for name in ("sanitizers", "gcc-O1", "clang-O2"))
    return first.succeeded and all(first.same_as(other) for other in others)


def _translation_failure(program: Program, failure: Verdict) -> str:
    try:
        translate(program, (*failure.way.options, *failure.options))
    except Failure as error:
        return _kind(str(error))
    return ""


def reduce(failure: Verdict) -> str:
    """The smallest text found that fails as the one source of `failure` does."""
    source, = failure.program.sources
    stops_early = _translation_failure(failure.program, failure)
    was_well_defined = not stops_early and _is_well_defined(failure.program)

    with scratch() as directory:
        path = directory / source.name
        program = replace(failure.program, sources=(path,), witnesses=(), seconds=1,
                          flags=(*failure.program.flags, f"-I{source.parent}"))

        def still_fails(text: str) -> bool:
            path.write_text(text, errors="surrogateescape")
            if stops_early:
                return (_translation_failure(program, failure) == stops_early
                        and behaviour(program, WAYS["gcc-O0"]).built)
            verdict = check(program, failure.way, failure.options)
            return (verdict.status == Status.FAILED
                    and _kind(verdict.detail) == _kind(failure.detail)
                    and (not was_well_defined or _is_well_defined(program)))

        return shrink(source.read_text(errors="surrogateescape"), still_fails)
