"""Best-subset and l0-penalised least squares, against leaps, El0ps and L0BnB."""

from __future__ import annotations

import subprocess
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from harness.bench import BENCHES, Bench, Unavailable, failure, from_answer, last_json
from harness.family import Case, Contender, family
from harness.measurement import Measurement
from harness.process import Argument, measure

# The wheel of mpich supplies the MPI library that El0ps loads.
EL0PS = ["el0ps==0.0.4", "mpich"]
L0BNB = ["l0bnb==1.0.0", "numpy<2"]

# The relative gap that ellzero closes by default. The peers get the same.
GAP = 1e-6


def leaps(table: Path, target: str, size: int) -> Contender:
    def run(limit: float) -> Measurement:
        command: list[Argument] = [Bench.program("Rscript", "r-cran-leaps"), BENCHES / "peers" / "best_subset.R"]
        # leaps has no time limit of its own.
        finished = measure([*command, table, target, size], limit + 1)
        answer = last_json(finished)
        if answer is None:
            return failure(finished)
        if answer["status"] == "unavailable":
            raise Unavailable("the R package leaps is not installed (Debian: r-cran-leaps)")
        return from_answer(answer, answer["seconds"], finished)

    return Contender("leaps", run, peer=True)


def standardised(bench: Bench, *source: Argument) -> tuple[Path, Path]:
    """The files of A and b; see peers/standardise.py for the source."""
    files = bench.folder / "A.npy", bench.folder / "b.npy"
    command = (bench.python(), BENCHES / "peers" / "standardise.py", *files, *source)
    subprocess.run([str(word) for word in command], check=True)
    return files


@family("best-subset", "Best subset of diabetes64")
def best_subset(bench: Bench) -> Iterator[Case]:
    """442 rows and 64 predictors, with an intercept. leaps finds the best model of every size up to k on its way; the
    rows marked path make ellzero do the same. leaps needs a time limit of several minutes for k = 9."""
    table = bench.data("regression/diabetes64.csv")
    model = ("regress", table, "--target", "y", "--intercept")
    for size in (6, 8, 9):
        yield Case(f"k={size}", bench.ellzero(*model, "-k", size), [leaps(table, "y", size)])
    for size in (8, 9):
        yield Case(f"path {size}", bench.ellzero(*model, "--path", size))


@family("penalised", "l0-penalised ridge regression")
def penalised(bench: Bench) -> Iterator[Case]:
    """Columns and response are centred and of length 1, and both solvers close a relative gap of 1e-6. Reading is left
    out on both sides, and so is the time that El0ps spends compiling."""
    for name, ridge, price in (
        ("diabetes10", 0.1, 0.01),
        ("diabetes64", 0.01, 0.002),
        ("eyedata", 0.1, 0.005),
        ("riboflavin", 1.0, 0.01),
        ("riboflavin", 0.1, 0.04),
    ):
        files = standardised(bench, bench.data(f"regression/{name}.csv"))
        ours = bench.ellzero("regress", *files, "--ridge", ridge, "--lambda", price, reading=False)
        peer = bench.peer("El0ps", "penalised.py", "el0ps", *files, ridge, price, GAP, packages=EL0PS)
        yield Case(f"{name}, ridge {ridge}, lambda {price}", ours, [peer])


@family("wide-regression", "Gaussian 1000 x 100,000")
def wide_regression(bench: Bench) -> Iterator[Case]:
    """Ten coefficients of 1 and a signal-to-noise ratio of 5, standardised; ridge 0.1, lambda 0.02 and a relative gap
    of 1e-6. Reading is left out on both sides, and so is the time that L0BnB spends compiling. The peak memory
    includes reading, and the matrix takes 800 MB."""
    rows, columns = 1000, 100_000
    for seed in bench.seeds(3):
        files = standardised(bench, rows, columns, 10, 5, seed)
        ours = bench.ellzero("regress", *files, "--ridge", 0.1, "--lambda", 0.02, reading=False)
        peer = bench.peer("L0BnB", "penalised.py", "l0bnb", *files, 0.1, 0.02, GAP, packages=L0BNB)
        yield Case(f"seed {seed}", with_relative_memory(ours, rows * columns * 8 / 1e6), [peer], seed=seed)


def with_relative_memory(contender: Contender, matrix_megabytes: float) -> Contender:
    def run(limit: float) -> Measurement:
        result = contender.run(limit)
        if result.megabytes is not None:
            result.notes["memory / matrix"] = f"{result.megabytes / matrix_megabytes:.2f}"
        return result

    return replace(contender, run=run)
