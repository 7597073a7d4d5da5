"""The one question that every suite asks: does c2copt's output act as its input does?"""
import enum
import itertools
import re
from collections import Counter, deque
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import Iterable, Iterator, Sequence

from .environment import C2COPT, ROOT
from .process import quote
from .program import Behaviour, Failure, Program, Refusal, behaviour, translate
from .ways import WAYS, Way

DIFFERENT = "the output acts differently"
GUARD_MESSAGE = re.compile("error.*c2copt_assumes_")
TIME_ALLOWANCE = 4  # for the output, over the limit for the input


class Status(enum.Enum):
    PASSED = "passed"
    FAILED = "failed"
    REFUSED = "refused"  # by a backend with a message, or by a guard in the output
    SKIPPED = "skipped"  # the untouched program does not work this way either


@dataclass
class Verdict:
    program: Program
    way: Way
    options: Sequence[str]
    status: Status
    detail: str = ""  # its first line names the kind of outcome
    functions: list[dict[str, str]] = field(default_factory=list)

    def reproduction(self) -> str:
        """The command that checks this again, and the one that shows c2copt's output."""
        program, way = self.program, self.way
        again = [ROOT / "tools/suite", program.name, f"--way={way.name}",
                 *(f"--build-flag={flag}" for flag in way.flags), "--", *self.options]
        output = [C2COPT, *way.options, *self.options, *program.options, *program.flags,
                  program.sources[0]]
        return f"  again: {quote(map(str, again))}\n  output: {quote(map(str, output))}"

    def __str__(self) -> str:
        detail = self.detail.rstrip().encode(errors="replace").decode()
        return f"{self.status.name} {self.program.name}: {detail}\n{self.reproduction()}"


def _difference(expected: Behaviour, actual: Behaviour) -> str:
    result = actual.result
    if not actual.built:
        errors = [line for line in result.stderr.splitlines() if re.search("error", line, re.I)]
        return "the output does not build\n" + "\n".join(errors[:5] or [result.stderr[:1000]])
    if result.timed_out:
        return "the output does not finish"
    if result.status != expected.result.status and result.stderr:
        return f"{DIFFERENT}\nexit status {result.status}\n{result.stderr[:1000]}"
    lines = itertools.zip_longest(expected.result.stdout.splitlines(), result.stdout.splitlines())
    changed = [f"expected {want!r:.200}, got {got!r:.200}" for want, got in lines if want != got]
    return "\n".join([f"{DIFFERENT}\nexit status {result.status}", *changed[:3]])


def _judge(verdict: Verdict, expected: Behaviour, actual: Behaviour) -> tuple[Status, str]:
    way = verdict.way
    if actual.same_as(expected):
        return Status.PASSED, ""
    if way.compiler and not way.target and not behaviour(verdict.program, way).same_as(expected):
        return Status.SKIPPED, f"the input fails under {way.name} too"
    difference = _difference(expected, actual)
    if not way.compiler and "undefined symbol" in actual.result.stderr:
        return Status.REFUSED, f"the simulator needs more libc\n{actual.result.stderr[:200]}"
    if way.flags and not actual.built and GUARD_MESSAGE.search(actual.result.stderr):
        return Status.REFUSED, difference
    return Status.FAILED, difference


def check(program: Program, way: Way, options: Sequence[str] = ()) -> Verdict:
    """Translates `program` with `options`, builds it in `way` and compares with the reference."""
    verdict = Verdict(program, way, options, Status.SKIPPED)
    for name in (*program.witnesses, way.reference):
        expected = behaviour(program, WAYS[name].with_flags(*way.flags))
        if not expected.succeeded:
            verdict.detail = f"the input fails under {name}\n{expected.result.stderr[:1000]}"
            return verdict
    try:
        translation = translate(program, (*way.options, *options))
    except Failure as failure:
        refused = isinstance(failure, Refusal) and way.target
        verdict.status, verdict.detail = Status.REFUSED if refused else Status.FAILED, str(failure)
        return verdict
    verdict.functions = translation.functions
    unhurried = replace(program, seconds=program.seconds * TIME_ALLOWANCE)
    verdict.status, verdict.detail = _judge(verdict, expected,
                                            behaviour(unhurried, way, translation.files))
    return verdict


def check_all(programs: Iterable[Program], way: Way, options: Sequence[str] = (),
              jobs: int = 1) -> Iterator[Verdict]:
    """The verdicts in order. Programs are drawn only a little ahead, as they may be generated."""
    with ThreadPoolExecutor(jobs) as pool:
        pending: deque[Future[Verdict]] = deque()
        for program in programs:
            pending.append(pool.submit(check, program, way, options))
            if len(pending) > 4 * jobs:
                yield pending.popleft().result()
        yield from (future.result() for future in pending)


@dataclass
class Tally:
    verdicts: list[Verdict] = field(default_factory=list)

    def having(self, status: Status) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.status == status]

    @property
    def functions(self) -> list[dict[str, str]]:
        return [entry for verdict in self.having(Status.PASSED) for entry in verdict.functions]

    @property
    def share_rewritten(self) -> float:
        statuses = [entry["status"] for entry in self.functions]
        return statuses.count("optimized") / max(len(statuses), 1)

    @property
    def share_refused(self) -> float:
        tried = len(self.verdicts) - len(self.having(Status.SKIPPED))
        return len(self.having(Status.REFUSED)) / max(tried, 1)

    def reasons_for_skipping(self) -> Counter[str]:
        return Counter(entry["reason"] for entry in self.functions if entry["status"] == "skipped")

    def __str__(self) -> str:
        counts = ", ".join(f"{len(self.having(status))} {status.value}" for status in Status)
        if any(verdict.way.target for verdict in self.verdicts):
            return f"{counts}; {self.share_refused:.1%} of the programs refused"
        return f"{counts}; {self.share_rewritten:.1%} of {len(self.functions)} functions rewritten"
