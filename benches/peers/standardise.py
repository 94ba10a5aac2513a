"""Writes a regression problem whose columns and response are centred and of length 1, as column-major .npy files.

Arguments: A.npy b.npy, then either a TABLE.csv whose last column is the response, or ROWS COLUMNS NONZEROS SNR SEED
for Gaussian columns with evenly spread coefficients of 1.
"""

from __future__ import annotations

import sys

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def gaussian(rows: int, columns: int, nonzeros: int, signal_to_noise: int, seed: int) -> tuple[Array, Array]:
    random = np.random.default_rng(seed)
    matrix = random.standard_normal((columns, rows)).T
    signal = matrix[:, np.linspace(0, columns - 1, nonzeros, dtype=int)].sum(axis=1)
    return matrix, signal + random.standard_normal(rows) * np.sqrt(signal.var() / signal_to_noise)


def main() -> None:
    source = sys.argv[3:]
    if len(source) == 1:
        table = np.loadtxt(source[0], delimiter=",", skiprows=1)
        problem = np.asfortranarray(table[:, :-1]), table[:, -1].copy()
    else:
        problem = gaussian(*map(int, source))
    for path, array in zip(sys.argv[1:3], problem, strict=True):
        array -= array.mean(axis=0)
        array /= np.sqrt(np.einsum("i...,i...->...", array, array))
        np.save(path, array)


if __name__ == "__main__":
    main()
