"""The speed of the Matrix Market reader, against SciPy's."""

import functools
import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness import Bench, Case, Contender, Measurement, family, measure
from harness.bench import BENCHES, GRACE_SECONDS, failure

KINDS = {
    "real-columns": "reals, by columns",
    "real-rows": "reals, by rows",
    "integer-columns": "integers, by columns",
}


@functools.cache
def written(bench: Bench, kind: str) -> Path:
    """The file, as SciPy writes it. It is made on first use, so that a case that is skipped costs nothing."""
    path = bench.folder / f"{kind}.mtx"
    subprocess.run([bench.python(), BENCHES / "peers" / "reading.py", "write", path, kind], check=True)
    return path


def ours(bench: Bench, kind: str) -> Contender:
    """`recover` with a right-hand side of the wrong length, which ends the run as soon as the matrix is read."""

    def run(limit: float) -> Measurement:
        short = bench.folder / "short.csv"
        short.write_text("1\n")
        finished = measure(bench.command("recover", written(bench, kind), short, limit=limit), limit + GRACE_SECONDS)
        if "has 1000000 rows and 1000000 columns" not in finished.stderr:
            return failure(finished)
        return Measurement("optimal", finished.seconds, megabytes=finished.megabytes)

    return Contender("ellzero", run)


def scipy(bench: Bench, kind: str) -> Contender:
    def run(limit: float) -> Measurement:
        return bench.peer("SciPy", "reading.py", written(bench, kind)).run(limit)

    return Contender("SciPy", run, peer=True)


@family("reading", "Reading ten million nonzeros")
def reading(bench: Bench) -> Iterator[Case]:
    """Only the reading of a Matrix Market file is timed, on one thread. SciPy's mmread returns triplets of floats;
    ellzero also sorts them into columns and keeps each decimal exactly. The aim is a ratio of at least 0.5."""
    for kind, name in KINDS.items():
        yield Case(name, ours(bench, kind), [scipy(bench, kind)])
