"""Linear and mixed-integer programs, against HiGHS and the pure-Rust crates minilp and microlp."""

import csv
import functools
import math
import subprocess
from collections.abc import Iterator
from pathlib import Path

from harness import Bench, Case, Contender, family
from harness.bench import BENCHES, CACHE, Unavailable
from harness.measurement import Measurement


@functools.cache
def rust_solvers() -> Path:
    """Builds the program that runs minilp and microlp."""
    manifest, target = BENCHES / "peers" / "rust-solvers" / "Cargo.toml", CACHE / "rust-solvers"
    command = ["cargo", "build", "--quiet", "--release", "--manifest-path", str(manifest), "--target-dir", str(target)]
    if subprocess.run(command, check=False).returncode:
        raise Unavailable("cargo could not build peers/rust-solvers")
    return target / "release" / "rust-solvers"


def crate(bench: Bench, name: str, path: Path, optimum: float | None) -> Contender:
    """minilp or microlp. A claim that contradicts the published optimum is marked as wrong."""

    def run(limit: float) -> Measurement:
        result = bench.peer(name, "linear.py", path, rust_solvers(), name).run(limit)
        if result.proven and optimum is not None:
            claimed = math.nan if result.objective is None else result.objective
            if not math.isclose(claimed, optimum, rel_tol=1e-5, abs_tol=1e-8):
                result.status = "wrong"
        return result

    return Contender(name, run, peer=True)


def cases(bench: Bench, folder: Path, crate_name: str) -> Iterator[Case]:
    """A case for each MPS file. `optima.csv`, if the folder has one, holds the columns `name` and `optimum`."""
    table = folder / "optima.csv"
    rows = csv.DictReader(table.read_text().splitlines() if table.exists() else [])
    optima = {row["name"]: float(row["optimum"]) for row in rows}
    for path in sorted(folder.glob("*.mps")):
        rivals = [bench.peer("HiGHS", "linear.py", path), crate(bench, crate_name, path, optima.get(path.stem))]
        yield Case(path.stem, bench.ellzero("solve", path, reading=False), rivals)


@family("netlib", "Netlib linear programs")
def netlib(bench: Bench) -> Iterator[Case]:
    """Reading is left out on all sides. HiGHS runs its simplex method with presolve."""
    return cases(bench, bench.data("lp/netlib"), "minilp")


@family("miplib", "MIPLIB 3 mixed-integer programs")
def miplib(bench: Bench) -> Iterator[Case]:
    """Reading is left out on all sides. ellzero closes a continuous objective to a relative gap of 1e-6."""
    return cases(bench, bench.data("mip"), "microlp")
