"""l0-penalised ridge regression by El0ps or L0BnB. Arguments: LIMIT SOLVER A.npy b.npy RIDGE LAMBDA GAP.

Both solvers compile their kernels on first use, so a small problem is solved before the clock starts. The objective is
recomputed from the coefficients that the solver returns.
"""

from __future__ import annotations

import json
import sys
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

EL0PS_STATUSES = {"OPTIMAL": "optimal", "TIME_LIMIT": "time_limit"}


@dataclass(frozen=True)
class Problem:
    matrix: Array
    response: Array
    ridge: float
    price: float
    gap: float
    limit: float

    def objective(self, x: Array) -> float:
        residual = self.matrix @ x - self.response
        return float(residual @ residual / 2 + self.ridge * (x @ x) + self.price * np.count_nonzero(x))


def el0ps(problem: Problem) -> tuple[str, Array, int]:
    from el0ps.datafit import Leastsquares
    from el0ps.penalty import L2norm
    from el0ps.solver import BnbSolver

    solver = BnbSolver(relative_gap=problem.gap, time_limit=problem.limit)
    result = solver.solve(Leastsquares(problem.response), L2norm(problem.ridge), problem.matrix, problem.price)
    return EL0PS_STATUSES.get(result.status.name, "failed"), result.x, result.iter_count


def l0bnb(problem: Problem) -> tuple[str, Array, int]:
    from l0bnb import BNBTree

    # L0BnB needs a bound on |x|. This one is valid: a larger entry alone would cost more than x = 0 does.
    bound = float(np.sqrt(problem.response @ problem.response / (2 * problem.ridge)))
    tree = BNBTree(problem.matrix, problem.response)
    start = time.perf_counter()
    result = tree.solve(problem.price, problem.ridge, bound, gap_tol=problem.gap, time_limit=problem.limit)
    status = "time_limit" if time.perf_counter() - start >= problem.limit else "optimal"
    return status, result.beta, tree.number_of_nodes


def main() -> None:
    limit, name, matrix, response, ridge, price, gap = sys.argv[1:]
    solve = {"el0ps": el0ps, "l0bnb": l0bnb}[name]
    columns = np.asfortranarray(np.load(matrix))
    problem = Problem(columns, np.load(response), float(ridge), float(price), float(gap), float(limit))
    strongest = np.argsort(-np.abs(problem.response @ columns))[:8]
    solve(replace(problem, matrix=np.asfortranarray(columns[:, strongest]), limit=600))
    start = time.perf_counter()
    status, x, nodes = solve(problem)
    seconds = time.perf_counter() - start
    print(json.dumps({"status": status, "seconds": seconds, "objective": problem.objective(x), "nodes": int(nodes)}))


if __name__ == "__main__":
    main()
