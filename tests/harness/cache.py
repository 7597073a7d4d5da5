"""Results and files kept between runs, named by a hash of all that they depend on."""
import contextlib
import functools
import hashlib
import json
import os
import shutil
import tempfile
from pathlib import Path
from typing import Any, Callable, Iterator

from .environment import CACHE


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()


@functools.cache
def tool_identity(tool: str) -> tuple[int, int]:
    """Changes when the program `tool` is rebuilt or upgraded."""
    status = os.stat(shutil.which(tool) or tool)
    return status.st_size, status.st_mtime_ns


@contextlib.contextmanager
def scratch() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="c2copt-test-") as name:
        yield Path(name)


def cached_path(name: str, make: Callable[[Path], object]) -> Path:
    """The file or directory `name` in the cache. `make` writes it, whole or not at all."""
    path = CACHE / name
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as staging:
            staged = Path(staging) / path.name
            make(staged)
            if not path.exists():
                staged.rename(path)
    return path


def _record_name(key: str) -> str:
    return f"results/{key[:2]}/{key[2:]}.json"


def recall(key: str) -> Any:
    path = CACHE / _record_name(key)
    return json.loads(path.read_text()) if path.exists() else None


def remember(key: str, value: object) -> None:
    cached_path(_record_name(key), lambda path: path.write_text(json.dumps(value)))
