"""The stored results of one family: a JSON file, rewritten after each case."""

from __future__ import annotations

import json
import os
import platform
from dataclasses import asdict, dataclass, field
from pathlib import Path

from .measurement import VOID, Measurement


@dataclass
class Row:
    """The results of one case by contender. The first is the subject."""

    name: str
    results: dict[str, Measurement]
    disagreements: list[str]

    @property
    def subject(self) -> Measurement:
        return next(iter(self.results.values()))

    def best_rival(self) -> Measurement | None:
        """The fastest rival with a proof or, if none has one, the first to be stopped by the time limit."""
        rivals = [result for result in list(self.results.values())[1:] if result.status not in VOID]
        candidates = [result for result in rivals if result.proven]
        candidates = candidates or [result for result in rivals if result.status == "time_limit"]
        return min(candidates, key=lambda result: result.seconds, default=None)


@dataclass
class Results:
    name: str
    title: str
    description: str
    command: str
    hardware: str
    time_limit: float
    peers: list[str] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def save(self, folder: Path) -> None:
        partial = folder / f"{self.name}.partial"
        partial.write_text(json.dumps(asdict(self), indent=1))
        partial.replace(folder / f"{self.name}.json")

    @staticmethod
    def load(path: Path) -> Results:
        stored = json.loads(path.read_text())
        rows = [
            Row(row["name"], {name: Measurement(**one) for name, one in row["results"].items()}, row["disagreements"])
            for row in stored.pop("rows")
        ]
        return Results(**stored, rows=rows)


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    if (cpuinfo := Path("/proc/cpuinfo")).exists():
        models = (line.partition(":")[2] for line in cpuinfo.read_text().splitlines() if line.startswith("model name"))
        processor = next(models, processor).strip()
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    gibibytes = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return f"{processor}, {cores} cores, {gibibytes:.0f} GiB, {platform.system()}"
