"""What one solver did on one case, and whether several such results can all be true."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field

PROVEN = ("optimal", "infeasible", "unbounded")
# A solver's own claim failed a recheck, it crashed, or it is not installed: its figures prove nothing.
VOID = ("wrong", "failed", "unavailable")
# A rival that was stopped on becoming slower than another rival.
OUTRUN = "outrun"


@dataclass
class Measurement:
    """`status` is one of ellzero's statuses, one of VOID, or OUTRUN. Each note becomes a column of the table."""

    status: str
    seconds: float
    objective: float | None = None
    bound: float | None = None
    nodes: int | None = None
    megabytes: float | None = None
    notes: dict[str, str] = field(default_factory=dict)

    @property
    def proven(self) -> bool:
        return self.status in PROVEN


def disagreements(results: dict[str, Measurement], tolerance: float) -> list[str]:
    """Names each pair of results that contradict each other, whether the problem minimises or maximises."""
    valid = {name: result for name, result in results.items() if result.status not in VOID}
    return [
        f"{first} ({_claim(valid[first])}) contradicts {second} ({_claim(valid[second])})"
        for first, second in itertools.combinations(valid, 2)
        if _contradict(valid[first], valid[second], tolerance)
    ]


def _claim(result: Measurement) -> str:
    return f"{result.status}, objective {result.objective}, bound {result.bound}"


def _contradict(first: Measurement, second: Measurement, tolerance: float) -> bool:
    if first.proven and second.proven and first.status != second.status:
        return True
    for one, other in ((first, second), (second, first)):
        if one.status == "infeasible" and other.objective is not None:
            return True
    ranges = [_range(first), _range(second)]
    known = [interval for interval in ranges if interval is not None]
    if len(known) < 2:
        return False
    highest_low, lowest_high = max(low for low, _ in known), min(high for _, high in known)
    return highest_low - lowest_high > tolerance * max(abs(highest_low), abs(lowest_high)) + 1e-8


def _range(result: Measurement) -> tuple[float, float] | None:
    """The interval in which the result places the optimum."""
    if result.objective is None:
        return None
    if result.status == "optimal":
        return result.objective, result.objective
    if result.bound is None:
        return None
    return min(result.objective, result.bound), max(result.objective, result.bound)
