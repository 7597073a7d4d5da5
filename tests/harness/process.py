"""Runs commands under a limit on processor time, which a busy machine does not eat into."""
import contextlib
import os
import resource
import shlex
import signal
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Iterable, Optional, Union

Word = Union[str, Path]

WALL_SECONDS_PER_CPU_SECOND = 60
MAX_FILE_BYTES = 1 << 30


@dataclass(frozen=True)
class Result:
    """Output is decoded so that any bytes survive; a signal gives a negative status."""
    status: int
    stdout: str
    stderr: str

    @property
    def timed_out(self) -> bool:
        return self.status == -signal.SIGXCPU


def decode(data: bytes) -> str:
    return data.decode(errors="surrogateescape")


def quote(command: Iterable[Word]) -> str:
    return shlex.join(str(word) for word in command)


def _lower_limit(pid: int, kind: int, limit: tuple[int, int]) -> None:
    """The process may have ended by now, or have set a stricter limit itself."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        soft, _ = resource.prlimit(pid, kind)
        if soft == resource.RLIM_INFINITY or soft > limit[0]:
            resource.prlimit(pid, kind, limit)


def run(command: Iterable[Word], cwd: Optional[Path] = None, stdin: bytes = b"",
        seconds: int = 120, env: Optional[dict[str, str]] = None) -> Result:
    """Runs `command`, with `env` added to the environment."""
    limits = {resource.RLIMIT_CPU: (seconds, seconds + 5), resource.RLIMIT_CORE: (0, 0),
              resource.RLIMIT_FSIZE: (MAX_FILE_BYTES, MAX_FILE_BYTES)}
    with subprocess.Popen([str(word) for word in command], cwd=cwd, env=os.environ | (env or {}),
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        for kind, limit in limits.items():
            _lower_limit(process.pid, kind, limit)
        try:
            stdout, stderr = process.communicate(stdin, seconds * WALL_SECONDS_PER_CPU_SECOND)
        except subprocess.TimeoutExpired:
            process.kill()
            return Result(-signal.SIGXCPU, "", "")
    return Result(process.returncode, decode(stdout), decode(stderr))
