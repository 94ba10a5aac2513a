"""Runs a command under measurement, with its numerical libraries held to one thread."""

from __future__ import annotations

import json
import math
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Argument = str | int | float | Path

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
# Pinning OpenBLAS to an old processor would slow the peers that use it.
DROPPED_VARIABLES = ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")


@dataclass(frozen=True)
class Finished:
    """`megabytes` is the peak resident memory, and `samples` has (seconds, resident megabytes) along the way."""

    stdout: str
    stderr: str
    exit_status: int
    seconds: float
    cpu_seconds: float
    megabytes: float
    samples: list[tuple[float, float]]
    interrupted_at: float | None
    killed: bool


def measure(command: Sequence[Argument], kill_after: float, interrupt_after: float = math.inf) -> Finished:
    """Runs the command to its end. It gets Ctrl-C after `interrupt_after` seconds and is killed after `kill_after`."""
    environment = {name: value for name, value in os.environ.items() if name not in DROPPED_VARIABLES}
    environment |= dict.fromkeys(THREAD_VARIABLES, "1")
    with tempfile.TemporaryDirectory() as folder:
        record = Path(folder, "record.json")
        launcher = [sys.executable, "-I", "-S", Path(__file__).with_name("launcher.py")]
        done = subprocess.run(
            [str(word) for word in (*launcher, record, kill_after, interrupt_after, *command)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            env=environment,
            check=False,
        )
        if not record.exists():
            raise OSError(f"cannot run {command[0]}: {done.stderr.strip()[-200:]}")
        return Finished(stdout=done.stdout, stderr=done.stderr, **json.loads(record.read_text()))
