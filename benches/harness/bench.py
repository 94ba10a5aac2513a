"""What a family works with: the binary, a folder for instances, and the peers' environments."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .family import Contender
from .measurement import Measurement
from .process import Argument, Finished, measure

BENCHES = Path(__file__).resolve().parent.parent
ROOT = BENCHES.parent
CACHE = BENCHES / ".cache"
# Time beyond the limit, for start-up, reading and compiling, after which a solver is killed.
GRACE_SECONDS = 120


class Unavailable(Exception):
    """A peer or a data file is not on this machine. The message says how to get it."""


@dataclass(frozen=True)
class Bench:
    binary: Path
    folder: Path
    """An empty folder for this family's files."""
    data_folder: Path
    time_limit: float
    most_seeds: int | None = None
    peer_python: Path | None = None

    def seeds(self, count: int) -> range:
        """The seeds 1 to `count`, or as many of them as `--seeds` allows."""
        return range(1, min(count, self.most_seeds or count) + 1)

    def data(self, name: str) -> Path:
        """A file or folder of public data under `--data`."""
        path = self.data_folder / name
        if not path.exists():
            raise Unavailable(f"{name} is not in {self.data_folder}: name the data folder with --data")
        return path

    def generate(self, *arguments: Argument) -> None:
        """Runs `ellzero generate` in this family's folder."""
        command = [str(word) for word in (self.binary, "generate", *arguments)]
        subprocess.run(command, cwd=self.folder, stdout=subprocess.DEVNULL, check=True)

    def command(self, *arguments: Argument, limit: float, threads: int = 1) -> list[Argument]:
        """The command line of a measured solve."""
        return [self.binary, *arguments, "--json", "--quiet", "--threads", threads, "--time-limit", limit]

    def ellzero(self, *arguments: Argument, name: str = "ellzero", threads: int = 1, reading: bool = True) -> Contender:
        """Our solver, timed as a whole process; with `reading=False`, from when its input is in memory."""

        def run(limit: float) -> Measurement:
            finished = measure(self.command(*arguments, limit=limit, threads=threads), limit + GRACE_SECONDS)
            answer = last_json(finished)
            if answer is None:
                return failure(finished)
            seconds = finished.seconds if reading else answer["seconds"] - answer["read_seconds"]
            return from_answer(answer, seconds, finished)

        return Contender(name, run)

    def peer(self, name: str, script: str, *arguments: Argument, packages: Sequence[str] = ()) -> Contender:
        """A peer driven by `peers/SCRIPT`, which is called with the time limit and then the arguments.

        The script prints, as its last line, a JSON object with `status` and `seconds` (the solve alone), and where
        known `objective`, `bound`, `nodes` and `notes`. It runs with the packages of requirements.txt or, if
        `packages` are given, in an environment of its own with just those.
        """

        def run(limit: float) -> Measurement:
            command = [self.python(packages), BENCHES / "peers" / script, limit, *arguments]
            finished = measure(command, limit + GRACE_SECONDS)
            answer = last_json(finished)
            return failure(finished) if answer is None else from_answer(answer, answer["seconds"], finished)

        return Contender(name, run, peer=True)

    def python(self, packages: Sequence[str] = ()) -> Path:
        """An interpreter with these packages from PyPI (by default, requirements.txt), installed on first use."""
        if not packages and self.peer_python:
            return self.peer_python
        wanted = list(packages) or (BENCHES / "requirements.txt").read_text().split()
        home = CACHE / "environments" / "".join(filter(str.isalnum, wanted[0]))
        python, receipt = home / "bin" / "python", home / "installed.json"
        if not receipt.exists() or json.loads(receipt.read_text()) != wanted:
            print(f"installing {' '.join(wanted)}", file=sys.stderr)
            subprocess.run([sys.executable, "-m", "venv", "--clear", home], check=True)
            if subprocess.run([python, "-m", "pip", "install", "--quiet", *wanted], check=False).returncode:
                raise Unavailable(f"pip could not install {' '.join(wanted)}")
            receipt.write_text(json.dumps(wanted))
        return python

    @staticmethod
    def program(name: str, debian_package: str) -> Path:
        """A program on the search path. Call this inside a contender, so that the others still run without it."""
        found = shutil.which(name)
        if found is None:
            raise Unavailable(f"{name} is not installed (Debian: {debian_package})")
        return Path(found)


def last_json(finished: Finished) -> dict[str, Any] | None:
    """The object that a command printed, alone or as its last line."""
    for text in (finished.stdout, finished.stdout.strip().rpartition("\n")[2]):
        try:
            answer = json.loads(text)
        except ValueError:
            continue
        if isinstance(answer, dict):
            return answer
    return None


def from_answer(answer: dict[str, Any], seconds: float, finished: Finished) -> Measurement:
    return Measurement(
        status=answer["status"],
        seconds=seconds,
        objective=answer.get("objective"),
        bound=answer.get("bound"),
        nodes=answer.get("nodes"),
        megabytes=finished.megabytes,
        notes=answer["notes"] if isinstance(answer.get("notes"), dict) else {},
    )


def failure(finished: Finished) -> Measurement:
    """The measurement of a command that printed no answer."""
    if not finished.killed:
        print(f"exit status {finished.exit_status}: {finished.stderr.strip()[-400:]}", file=sys.stderr)
    return Measurement("time_limit" if finished.killed else "failed", finished.seconds, megabytes=finished.megabytes)
