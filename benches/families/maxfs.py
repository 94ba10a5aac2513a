"""The maximum feasible subsystem, against SCIP's indicator model."""

import random
from collections.abc import Iterator
from pathlib import Path

from harness import Bench, Case, family


def case(bench: Bench, name: str, path: Path, seed: int = 1) -> Case:
    peer = bench.peer("SCIP indicators", "maxfs_mip.py", path)
    return Case(name, bench.ellzero("maxfs", path, reading=False), [peer], seed)


@family("maxfs", "Maximum feasible subsystem, public instances")
def public(bench: Bench) -> Iterator[Case]:
    """SCIP's four MinIISC instances and Chinneck's infeasible LPs. Reading is left out on both sides."""
    for path in [*sorted(bench.data("maxfs").glob("*.lp")), *sorted(bench.data("lp/infeas").glob("*.mps"))]:
        yield case(bench, path.stem, path)


def write_random_system(path: Path, rows: int, columns: int, seed: int) -> None:
    draw = random.Random(seed).randint
    lines = ["Minimize", " obj: 0 x0", "Subject To"]
    for i in range(rows):
        terms = " ".join(f"{draw(-100, 100):+d} x{j}" for j in range(columns))
        lines.append(f" r{i}: {terms} <= {draw(-100, 100)}")
    path.write_text("\n".join([*lines, "Bounds", *(f" x{j} free" for j in range(columns)), "End", ""]))


@family("maxfs-random", "Maximum feasible subsystem, random inequalities")
def random_systems(bench: Bench) -> Iterator[Case]:
    """Dense inequalities in free variables, with entries from -100 to 100. Reading is left out on both sides."""
    for rows, columns in ((60, 5), (50, 10), (60, 10), (70, 15), (80, 25)):
        for seed in bench.seeds(2):
            path = bench.folder / f"{rows}x{columns}-{seed}.lp"
            write_random_system(path, rows, columns, seed)
            yield case(bench, f"{rows}x{columns}, seed {seed}", path, seed)
