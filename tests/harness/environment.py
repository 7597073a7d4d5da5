"""Where things are and how much to run, as the environment says; see docs/testing.md."""
import os
import random
import sys
from pathlib import Path
from typing import Sequence, TypeVar

T = TypeVar("T")

TESTS = Path(__file__).resolve().parent.parent
ROOT = TESTS.parent
BUILD = Path(os.environ.get("C2COPT_BUILD") or ROOT / "build").resolve()
C2COPT = BUILD / "c2copt"
CACHE = Path(os.environ.get("C2COPT_CACHE") or BUILD / "cache").resolve()
FULL = os.environ.get("C2COPT_FULL", "0") not in ("", "0")
SEED = int(os.environ.get("C2COPT_SEED") or 1)

sys.path.append(str(ROOT))  # the tests share kernels and recipes with bench/


def seeds(usual: int, full: int) -> range:
    """Seeds for a generator: `usual` of them, or `full` in a full run."""
    return range(SEED, SEED + (full if FULL else usual))


def sample(items: Sequence[T], usual: int, salt: str = "") -> list[T]:
    """A seeded choice of `usual` items, another for each salt; all of them in a full run."""
    if FULL or usual >= len(items):
        return list(items)
    chosen = random.Random(f"{SEED} {salt}").sample(range(len(items)), usual)
    return [items[index] for index in sorted(chosen)]
