"""Linear and mixed-integer programs: `linear.py LIMIT MODEL` runs HiGHS, `linear.py LIMIT MODEL PROGRAM NAME` a crate.

HiGHS reads the file in both cases, so no peer depends on our reader. PROGRAM is the build of `rust-solvers`.
"""

from __future__ import annotations

import json
import math
import subprocess
import sys
import time
from typing import Any

import highspy

Answer = dict[str, Any]
STATUSES = {"kOptimal": "optimal", "kInfeasible": "infeasible", "kUnbounded": "unbounded", "kTimeLimit": "time_limit"}


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def solve_with_highs(highs: Any, limit: float) -> Answer:
    is_mip = len(highs.getLp().integrality_) > 0
    options = {"time_limit": limit, "mip_rel_gap": 0.0, "threads": 1, "solver": "choose" if is_mip else "simplex"}
    for option, setting in options.items():
        highs.setOptionValue(option, setting)
    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start
    info, status = highs.getInfo(), STATUSES.get(highs.getModelStatus().name, "failed")
    answer: Answer = {"status": status, "seconds": seconds}
    if is_mip or status == "optimal":
        answer["objective"] = finite(info.objective_function_value)
    if is_mip:
        answer |= {"bound": finite(info.mip_dual_bound), "nodes": info.mip_node_count}
    return answer


def as_text(model: Any, sign: int) -> str:
    """The model as `rust-solvers` reads it."""
    integer = [int(kind == highspy.HighsVarType.kInteger) for kind in model.integrality_] or [0] * model.num_col_
    costs = [sign * cost for cost in model.col_cost_]
    columns = zip(costs, model.col_lower_, model.col_upper_, integer, strict=True)
    rows = [[lower, upper] for lower, upper in zip(model.row_lower_, model.row_upper_, strict=True)]
    starts, indices, values = model.a_matrix_.start_, model.a_matrix_.index_, model.a_matrix_.value_
    for column in range(model.num_col_):
        for entry in range(starts[column], starts[column + 1]):
            rows[indices[entry]] += [column, values[entry]]
    return "".join(" ".join(map(str, line)) + "\n" for line in [[model.num_col_], *columns, *rows])


def solve_with_crate(model: Any, command: list[str], limit: float) -> Answer:
    sign = -1 if model.sense_ == highspy.ObjSense.kMaximize else 1
    text, start = as_text(model, sign), time.perf_counter()
    try:
        output = subprocess.run(command, input=text, capture_output=True, text=True, timeout=limit, check=True).stdout
    except subprocess.TimeoutExpired:
        return {"status": "time_limit", "seconds": limit}
    except subprocess.CalledProcessError:
        return {"status": "failed", "seconds": time.perf_counter() - start}
    status, seconds, objective = output.split()
    return {"status": status, "seconds": float(seconds), "objective": finite(sign * float(objective) + model.offset_)}


def main() -> None:
    limit, path, *command = sys.argv[1:]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    if command:
        print(json.dumps(solve_with_crate(highs.getLp(), command, float(limit))))
    else:
        print(json.dumps(solve_with_highs(highs, float(limit))))


if __name__ == "__main__":
    main()
