"""Spark and noise-free recovery, against SCIP and HiGHS on the compact models."""

from collections.abc import Iterator
from pathlib import Path

from harness import Bench, Case, Contender, family
from harness.instances import WRAN, gaussian, matrix, system


def peers(bench: Bench, *files: Path) -> list[Contender]:
    models = {"SCIP big-M": "scip-big-m", "SCIP indicators": "scip-indicator", "HiGHS": "highs"}
    return [bench.peer(name, "sparsity_mip.py", model, *files) for name, model in models.items()]


def wran_cases(bench: Bench, k: int, draws: int) -> Iterator[Case]:
    for seed in bench.seeds(draws):
        files = system(bench, *WRAN, k=k, seed=seed)
        yield Case(f"k = {k}, seed {seed}", bench.ellzero("recover", *files), peers(bench, *files), seed)


@family("wran-30", "WRAN recovery, k = 30")
def wran_30(bench: Bench) -> Iterator[Case]:
    """The 192x384 parity-check matrix of IEEE 802.22, with a planted Gaussian x. The big-M is 1000."""
    return wran_cases(bench, 30, 10)


@family("wran-35", "WRAN recovery, k = 35")
def wran_35(bench: Bench) -> Iterator[Case]:
    return wran_cases(bench, 35, 10)


@family("wran-40", "WRAN recovery, k = 40")
def wran_40(bench: Bench) -> Iterator[Case]:
    return wran_cases(bench, 40, 10)


@family("wran-beyond", "WRAN recovery, k = 45, 50 and 60")
def wran_beyond(bench: Bench) -> Iterator[Case]:
    """Where no proof comes in time, the brackets show the gap that is left."""
    for k in (45, 50, 60):
        yield from wran_cases(bench, k, 3)


@family("wran-spark", "Spark of WRAN")
def wran_spark(bench: Bench) -> Iterator[Case]:
    """Shuffling the rows and columns hides the matrix's quasi-cyclic form."""
    for draw, (name, options) in enumerate((("as given", ()), ("shuffled", ("--shuffle", "--seed", "1"))), 1):
        a = matrix(bench, *WRAN, *options)
        yield Case(name, bench.ellzero("spark", a), peers(bench, a), draw)


def gaussian_cases(bench: Bench, rows: int, columns: int, k: int, draws: int) -> Iterator[Case]:
    for seed in bench.seeds(draws):
        files = system(bench, *gaussian(rows, columns), k=k, seed=seed)
        name = f"{rows}x{columns}, k = {k}, seed {seed}"
        yield Case(name, bench.ellzero("recover", *files), peers(bench, *files), seed)


@family("gaussian-small", "Gaussian recovery, 15x30")
def gaussian_small(bench: Bench) -> Iterator[Case]:
    return gaussian_cases(bench, 15, 30, 5, draws=5)


@family("gaussian-medium", "Gaussian recovery, 32x64")
def gaussian_medium(bench: Bench) -> Iterator[Case]:
    return gaussian_cases(bench, 32, 64, 12, draws=3)


@family("gaussian-large", "Gaussian recovery, 50x200 and 40x80")
def gaussian_large(bench: Bench) -> Iterator[Case]:
    yield from gaussian_cases(bench, 50, 200, 8, draws=1)
    yield from gaussian_cases(bench, 40, 80, 14, draws=1)
