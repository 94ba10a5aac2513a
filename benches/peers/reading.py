"""Matrix Market files: `reading.py LIMIT FILE` times SciPy's mmread, `reading.py write FILE KIND` makes a file."""

from __future__ import annotations

import json
import sys
import time

import numpy as np
import scipy.io
import scipy.sparse
from scipy.io import _fast_matrix_market

SIDE = 1_000_000
PER_COLUMN = 10


def write(path: str, kind: str) -> None:
    """Ten million nonzeros. KIND is `real` or `integer`, a hyphen, and the order: `rows` or `columns`."""
    values, order = kind.split("-")
    random = np.random.default_rng(1)
    count, band = SIDE * PER_COLUMN, SIDE // PER_COLUMN
    # One entry in each band of each column, so that none is repeated.
    rows = np.tile(np.arange(PER_COLUMN) * band, SIDE) + random.integers(band, size=count)
    columns = np.repeat(np.arange(SIDE), PER_COLUMN)
    data = random.standard_normal(count) if values == "real" else random.integers(1, 100, size=count)
    matrix = scipy.sparse.coo_array((data, (rows, columns)), shape=(SIDE, SIDE))
    scipy.io.mmwrite(path, matrix.tocsr().tocoo() if order == "rows" else matrix)


def read(path: str) -> None:
    # What threadpoolctl sets; mmread ignores OMP_NUM_THREADS.
    _fast_matrix_market.PARALLELISM = 1
    start = time.perf_counter()
    matrix = scipy.io.mmread(path)
    seconds = time.perf_counter() - start
    matrix.tocsc()
    notes = {"SciPy with tocsc": f"{time.perf_counter() - start:.2f}"}
    status = "optimal" if matrix.nnz == SIDE * PER_COLUMN else "wrong"
    print(json.dumps({"status": status, "seconds": seconds, "notes": notes}))


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write(*sys.argv[2:])
    else:
        read(sys.argv[2])
