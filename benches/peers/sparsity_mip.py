"""Spark and noise-free recovery as compact MIPs: `sparsity_mip.py LIMIT scip-big-m|scip-indicator|highs A [b]`.

Recovery is min sum(y) with Ax = b and |x| <= 1000 y, or with y = 0 forcing x = 0 as an indicator. Spark has Ax = 0,
-y + 2z <= x <= y and sum(z) = 1, which needs no big-M. Tolerances let either model return a support that is no
solution, so each answer is rechecked.
"""

from __future__ import annotations

import json
import math
import sys
import time
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse
from numpy.typing import NDArray

BIG_M = 1000
Array = NDArray[np.float64]
Answer = dict[str, Any]


def read(path: str) -> Array:
    matrix = scipy.io.mmread(path)
    return np.asarray(matrix.toarray() if scipy.sparse.issparse(matrix) else matrix, dtype=np.float64)


def solve_with_scip(a: Array, b: Array | None, limit: float, indicators: bool) -> Answer:
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": limit, "limits/gap": 0.0, "parallel/maxnthreads": 1, "lp/threads": 1})
    reach = 1 if b is None else None if indicators else BIG_M
    x = [model.addVar(lb=None if reach is None else -reach, ub=reach) for _ in a.T]
    y = [model.addVar(vtype="B", obj=1) for _ in a.T]
    for i, row in enumerate(a):
        model.addCons(quicksum(row[j] * x[j] for j in np.flatnonzero(row)) == (0 if b is None else b[i]))
    for value, used in zip(x, y, strict=True):
        for side in (value, -value):
            if indicators:
                model.addConsIndicator(side <= 0, used, activeone=False)
            else:
                model.addCons(side <= reach * used)
    if b is None:
        z = [model.addVar(vtype="B") for _ in a.T]
        model.addCons(quicksum(z) == 1)
        for value, used, chosen in zip(x, y, z, strict=True):
            model.addCons(value >= 2 * chosen - used)
    start = time.perf_counter()
    model.optimize()
    return {
        "seconds": time.perf_counter() - start,
        "status": {"timelimit": "time_limit"}.get(model.getStatus(), model.getStatus()),
        "bound": model.getDualbound(),
        "nodes": model.getNTotalNodes(),
        "support": [j for j, used in enumerate(y) if model.getVal(used) > 0.5] if model.getNSols() else None,
    }


def solve_with_highs(a: Array, b: Array | None, limit: float) -> Answer:
    import highspy

    model = highspy.Highs()
    for option, setting in {"output_flag": False, "time_limit": limit, "mip_rel_gap": 0.0, "threads": 1}.items():
        model.setOptionValue(option, setting)
    reach = 1 if b is None else BIG_M
    x = [model.addVariable(lb=-reach, ub=reach) for _ in a.T]
    y = [model.addBinary(obj=1) for _ in a.T]
    for i, row in enumerate(a):
        columns, side = np.flatnonzero(row), 0 if b is None else b[i]
        model.addRow(side, side, len(columns), columns, row[columns])
    for value, used in zip(x, y, strict=True):
        model.addConstr(value <= reach * used)
        model.addConstr(value >= -reach * used)
    if b is None:
        z = [model.addBinary() for _ in a.T]
        model.addConstr(model.qsum(z) == 1)
        for value, used, chosen in zip(x, y, z, strict=True):
            model.addConstr(value >= 2 * chosen - used)
    start = time.perf_counter()
    model.run()
    seconds = time.perf_counter() - start
    info, values = model.getInfo(), model.getSolution().col_value
    statuses = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kTimeLimit": "time_limit"}
    found = math.isfinite(info.objective_function_value)
    return {
        "seconds": seconds,
        "status": statuses.get(model.getModelStatus().name, "failed"),
        "bound": info.mip_dual_bound,
        "nodes": info.mip_node_count,
        "support": [j for j, used in enumerate(y) if values[used.index] > 0.5] if found else None,
    }


def is_solution(a: Array, b: Array | None, support: list[int]) -> bool:
    columns = a[:, support]
    if b is None:
        return bool(support) and int(np.linalg.matrix_rank(columns)) < len(support)
    residual = b - columns @ np.linalg.lstsq(columns, b, rcond=None)[0]
    return bool(np.linalg.norm(residual) <= 1e-7 * np.linalg.norm(b))


def main() -> None:
    limit, solver, *files = sys.argv[1:]
    a, b = read(files[0]), read(files[1]).ravel() if files[1:] else None
    if solver == "highs":
        answer = solve_with_highs(a, b, float(limit))
    else:
        answer = solve_with_scip(a, b, float(limit), indicators=solver == "scip-indicator")
    support = answer.pop("support")
    answer["objective"] = len(support) if support is not None and is_solution(a, b, support) else None
    answer["bound"] = math.ceil(answer["bound"] - 1e-6) if abs(answer["bound"]) < 1e19 else None
    if answer["status"] == "optimal" and answer["objective"] is None:
        answer["status"] = "wrong"
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
