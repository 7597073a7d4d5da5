"""Steady figures from a busy machine: the candidates take turns, round after round."""
import os
import statistics
import subprocess
from dataclasses import dataclass
from typing import Sequence

from harness import Failure
from harness.process import Word, quote

MIN_ROUNDS = 3


def steady_times(rounds: Sequence[Sequence[float]]) -> list[float]:
    """One time for each candidate, given a time for each in every round.

    A neighbour on the same core slows everything for milliseconds on end, and the rare quiet moment
    falls to one candidate only, so the ratio of two minima is unsteady. Times within one round
    compare well. The first candidate gets its minimum, and each other one that times its median
    ratio to the first, over the faster half of the rounds.
    """
    faster_half = sorted(rounds, key=statistics.geometric_mean)[:max(MIN_ROUNDS, len(rounds) // 2)]
    least = min(times[0] for times in rounds)
    return [least * statistics.median(times[index] / times[0] for times in faster_half)
            for index in range(len(rounds[0]))]


@dataclass(frozen=True)
class Usage:
    seconds: float  # of processor time
    peak_bytes: int


def _run_once(command: Sequence[Word]) -> Usage:
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL) as process:
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise Failure(f"exit status {process.returncode} from {quote(command)}")
    return Usage(used.ru_utime + used.ru_stime, used.ru_maxrss * 1024)


def compare_commands(commands: Sequence[Sequence[Word]], budget: float) -> list[Usage]:
    """Runs the commands in turn, for about `budget` seconds each."""
    rounds: list[list[Usage]] = []
    while (len(rounds) < MIN_ROUNDS
           or sum(run.seconds for runs in rounds for run in runs) < budget * len(commands)):
        rounds.append([_run_once(command) for command in commands])
    times = steady_times([[run.seconds for run in runs] for runs in rounds])
    return [Usage(seconds, min(run.peak_bytes for run in runs))
            for seconds, runs in zip(times, zip(*rounds))]
