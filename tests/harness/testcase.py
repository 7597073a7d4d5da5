"""The base class of the end-to-end tests."""
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Iterable, Sequence

from .compare import Status, Tally, check_all
from .environment import C2COPT
from .process import Result, Word, run
from .program import Program, Translation, translate
from .ways import WAYS, Way


class TestCase(unittest.TestCase):
    """Each test has a scratch directory of its own, `self.directory`."""

    def setUp(self) -> None:
        name = self.enterContext(tempfile.TemporaryDirectory(prefix="c2copt-test-"))
        self.directory = Path(name)

    def write(self, name: str, contents: str | bytes) -> Path:
        path = self.directory / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def program(self, source: str | bytes, *flags: str) -> Program:
        return Program.from_file(self.write("input.c", source), *flags)

    def c2copt(self, *arguments: Word, stdin: bytes = b"") -> Result:
        """Runs c2copt in the scratch directory, and asserts nothing."""
        return run([C2COPT, *arguments], self.directory, stdin)

    def translate(self, source: str | bytes, *options: str) -> Translation:
        """Runs c2copt on `source`. It must succeed with no check rejected."""
        return translate(self.program(source), options)

    def assert_same_behaviour(self, programs: Iterable[Program], way: str | Way,
                              options: Sequence[str] = (), *, rewritten: float = 0,
                              refused: float = 0, skipped: float = 0) -> Tally:
        """Checks each program. The keywords bound shares: from below that of the functions
        rewritten, from above those of the programs refused and skipped."""
        way = WAYS[way] if isinstance(way, str) else way
        self.assertEqual(way.missing_tools, [], "tools are missing: run tools/test")
        tally = Tally(list(check_all(programs, way, options)))
        print(f"\n  {' '.join([way.name, *way.flags, *options])}: {tally}", file=sys.stderr)

        def listing(status: Status) -> str:
            return "\n" + "\n".join(map(str, tally.having(status)))

        if tally.having(Status.FAILED):
            self.fail(listing(Status.FAILED))
        self.assertLessEqual(len(tally.having(Status.SKIPPED)), skipped * len(tally.verdicts),
                             listing(Status.SKIPPED))
        self.assertLessEqual(tally.share_refused, refused, listing(Status.REFUSED))
        self.assertTrue(tally.having(Status.PASSED), "nothing ran")
        self.assertGreaterEqual(tally.share_rewritten, rewritten, tally.reasons_for_skipping())
        return tally
