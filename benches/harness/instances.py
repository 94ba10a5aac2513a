"""The generated instances that several families share."""

from __future__ import annotations

from pathlib import Path

from .bench import Bench
from .process import Argument

WRAN: tuple[Argument, ...] = ("rate-half", "--block", 16)


def gaussian(rows: int, columns: int) -> tuple[Argument, ...]:
    return ("gaussian", "--rows", rows, "--columns", columns)


def matrix(bench: Bench, *kind: Argument) -> Path:
    """The matrix that `ellzero generate KIND...` makes."""
    path = bench.folder / f"{_stem(*kind)}.mtx"
    bench.generate(*kind, "--output", path)
    return path


def system(bench: Bench, *kind: Argument, k: int, seed: int) -> tuple[Path, Path]:
    """A matrix, and a right-hand side with a planted solution of k nonzeros."""
    a, b = (bench.folder / f"{_stem(*kind, k, seed)}-{part}.mtx" for part in "Ab")
    bench.generate(*kind, "--planted", k, "--seed", seed, "--output", a, "--rhs", b)
    return a, b


def _stem(*words: Argument) -> str:
    return "-".join(str(word).strip("-") for word in words)
