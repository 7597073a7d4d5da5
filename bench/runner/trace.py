"""What a kernel executes under qemu-user, read from qemu's log of blocks."""
import re
from collections import Counter
from dataclasses import dataclass
from typing import Iterable

# in_asm lists a block when it is translated; exec,nochain names it every time that it runs.
QEMU_OPTIONS = ("-d", "in_asm,exec,nochain")

Block = tuple[int, ...]  # the addresses of its instructions
Loop = tuple[Block, ...]  # the blocks of one trip

_EXECUTION = re.compile(r"Trace \d+: \S+ \[\w+/(\w+)/")


@dataclass
class Trace:
    blocks: list[Block]  # in the order of execution

    def instruction_count(self) -> int:
        return sum(map(len, self.blocks))

    def loops(self) -> Counter[Loop]:
        """Cuts the trace into trips: whenever a block comes up again, the path since then is one.

        This needs no knowledge of the code's shape. A trip of an outer loop holds what its inner
        loops' trips leave over, so that every executed block counts once, bar one last path.
        """
        trips: Counter[Loop] = Counter()
        path: dict[Block, None] = {}  # an ordered set
        for block in self.blocks:
            if block in path:
                trip = [path.popitem()[0]]
                while trip[-1] != block:
                    trip.append(path.popitem()[0])
                trips[tuple(reversed(trip))] += 1
            path[block] = None
        return trips


def read_trace(log: Iterable[str], start: int, stop: int) -> Trace:
    """The blocks from the first at address `start` up to the next at `stop`."""
    known: dict[int, Block] = {}
    listed: list[int] = []
    blocks: list[Block] = []
    for line in log:
        if line.startswith("0x"):
            listed.append(int(line.partition(":")[0], 16))
        elif match := _EXECUTION.match(line):
            address = int(match[1], 16)
            if listed:
                known[address], listed = tuple(listed), []
            if blocks and address == stop:
                break
            if blocks or address == start:
                blocks.append(known[address])
    return Trace(blocks)
