"""What the end-to-end tests share: running c2copt, building programs, comparing behaviour."""
from .compare import Status, Tally, Verdict, check, check_all
from .environment import BUILD, C2COPT, CACHE, FULL, ROOT, SEED, TESTS, sample, seeds
from .process import Result, run
from .program import Behaviour, Failure, Program, Translation, behaviour, translate
from .testcase import TestCase
from .ways import WAYS, Way

__all__ = [
    "BUILD", "C2COPT", "CACHE", "FULL", "ROOT", "SEED", "TESTS", "WAYS", "Behaviour", "Failure",
    "Program", "Result", "Status", "Tally", "TestCase", "Translation", "Verdict", "Way",
    "behaviour", "check", "check_all", "run", "sample", "seeds", "translate",
]
