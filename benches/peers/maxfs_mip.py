"""The maximum feasible subsystem as SCIP's indicator model: `maxfs_mip.py LIMIT MODEL`.

Each constraint gets one binary variable, and holds unless that is 1. The bounds stay. HiGHS rechecks that the remaining
constraints are feasible.
"""

from __future__ import annotations

import json
import math
import sys
import time

from pyscipopt import Model, quicksum

Constraint = tuple[dict[str, float], float, float]
Bounds = dict[str, tuple[float, float]]


def read(path: str) -> tuple[Bounds, list[Constraint]]:
    model = Model()
    model.hideOutput()
    model.readProblem(path)

    def side(value: float) -> float:
        return math.copysign(math.inf, value) if model.isInfinity(abs(value)) else value

    bounds = {x.name: (side(x.getLbOriginal()), side(x.getUbOriginal())) for x in model.getVars()}
    rows = [(model.getValsLinear(row), side(model.getLhs(row)), side(model.getRhs(row))) for row in model.getConss()]
    return bounds, rows


def is_feasible(bounds: Bounds, rows: list[Constraint]) -> bool:
    import highspy

    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    index = {name: model.addVariable(lb=lower, ub=upper).index for name, (lower, upper) in bounds.items()}
    for entries, lower, upper in rows:
        model.addRow(lower, upper, len(entries), [index[name] for name in entries], list(entries.values()))
    model.run()
    return bool(model.getModelStatus().name == "kOptimal")


def main() -> None:
    bounds, rows = read(sys.argv[2])
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": float(sys.argv[1]), "limits/gap": 0.0, "parallel/maxnthreads": 1, "lp/threads": 1})
    x = {
        name: model.addVar(lb=None if math.isinf(lower) else lower, ub=None if math.isinf(upper) else upper)
        for name, (lower, upper) in bounds.items()
    }
    dropped = [model.addVar(vtype="B", obj=1) for _ in rows]
    for (entries, lower, upper), is_dropped in zip(rows, dropped, strict=True):
        for sign, side in ((1, upper), (-1, -lower)):
            if math.isfinite(side) and entries:
                activity = quicksum(sign * value * x[name] for name, value in entries.items())
                model.addConsIndicator(activity <= side, is_dropped, activeone=False)
            elif side < 0:
                model.chgVarLb(is_dropped, 1)
    start = time.perf_counter()
    model.optimize()
    answer = {
        "seconds": time.perf_counter() - start,
        "status": {"timelimit": "time_limit"}.get(model.getStatus(), model.getStatus()),
        "bound": math.ceil(model.getDualbound() - 1e-6) if abs(model.getDualbound()) < 1e19 else None,
        "nodes": model.getNTotalNodes(),
    }
    if model.getNSols():
        kept = [row for row, is_dropped in zip(rows, dropped, strict=True) if model.getVal(is_dropped) < 0.5]
        if is_feasible(bounds, kept):
            answer["objective"] = len(rows) - len(kept)
        elif answer["status"] == "optimal":
            answer["status"] = "wrong"
    print(json.dumps(answer))


if __name__ == "__main__":
    main()
