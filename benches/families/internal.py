"""ellzero against itself: threads, the choice of method, exactness and certificates."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path

from harness import Bench, Case, Contender, Measurement, family, measure
from harness.instances import WRAN, gaussian, matrix, system
from harness.process import Argument
from harness.tables import figure

SPARK_METHODS = ("growth", "pigeonhole", "lp")
RECOVERY_METHODS = ("classes", "growth", "pigeonhole", "lp")


@family("threads", "Two threads against one")
def threads(bench: Bench) -> Iterator[Case]:
    """Searches of several seconds, one for each method. With two threads the LP search takes another tree each time, so
    it runs under five seeds."""
    problems: dict[str, Sequence[Argument]] = {
        "circuit growth": ("spark", matrix(bench, "rate-half", "--block", 26), "--disable", "symmetry"),
        "pigeonhole blocks": ("recover", *system(bench, *gaussian(44, 88), k=16, seed=1)),
    }
    recovery = ("recover", *system(bench, *WRAN, k=55, seed=1))
    problems |= {f"value classes, seed {seed}": (*recovery, "--seed", seed) for seed in bench.seeds(5)}
    for name, arguments in problems.items():
        two, one = bench.ellzero(*arguments, name="2 threads", threads=2), bench.ellzero(*arguments, name="1 thread")
        yield Case(name, two, [one])


@family("methods", "The default against each forced method")
def methods(bench: Bench) -> Iterator[Case]:
    """A ratio of 0.5 or more means that the default is within 2x of the best forced choice. Reading is left out."""
    problems: dict[str, Sequence[Argument]] = {
        "spark of WRAN": ("spark", matrix(bench, *WRAN)),
        "spark of Gaussian 12x24": ("spark", matrix(bench, *gaussian(12, 24))),
        "WRAN, k = 30": ("recover", *system(bench, *WRAN, k=30, seed=1)),
        "WRAN, k = 40": ("recover", *system(bench, *WRAN, k=40, seed=1)),
        "Gaussian 15x30, k = 5": ("recover", *system(bench, *gaussian(15, 30), k=5, seed=1)),
        "Gaussian 32x64, k = 12": ("recover", *system(bench, *gaussian(32, 64), k=12, seed=1)),
    }
    for name, arguments in problems.items():
        choices = SPARK_METHODS if arguments[0] == "spark" else RECOVERY_METHODS
        forced = [bench.ellzero(*arguments, "--method", method, name=method, reading=False) for method in choices]
        yield Case(name, bench.ellzero(*arguments, name="default", reading=False), forced)


@family("exact", "Exact against floating-point arithmetic")
def exact(bench: Bench) -> Iterator[Case]:
    """Sparks of LDPC matrices. A ratio of 0.5 or more means that exactness costs at most 2x."""
    kinds: dict[str, Sequence[Argument]] = {
        "WRAN": WRAN,
        "Tanner (155, 64)": ("tanner",),
        "array code, p = 11": ("array", "--prime", 11, "--block-rows", 4),
    }
    for name, kind in kinds.items():
        a = matrix(bench, *kind)
        modes = [bench.ellzero("spark", a, "--arithmetic", mode, name=mode) for mode in ("exact", "float")]
        yield Case(name, modes[0], modes[1:])


def certified(bench: Bench, command: str, files: Sequence[Path]) -> Contender:
    proof = bench.folder / "proof.cert"
    solver = bench.ellzero(command, *files, "--certificate", proof, name="with certificate")

    def run(limit: float) -> Measurement:
        result = solver.run(limit)
        if not result.proven:
            return result
        check = measure([bench.binary, "verify", proof, *files], kill_after=10 * limit)
        if check.exit_status != 0:
            return dataclasses.replace(result, status="failed" if check.killed else "wrong")
        notes = {
            "Check": figure(check.seconds),
            "Check over solve": figure(check.seconds / result.seconds),
            "File MB": figure(proof.stat().st_size / 1e6),
        }
        return dataclasses.replace(result, notes=notes)

    return Contender(solver.name, run)


@family("certificates", "The cost of certificates")
def certificates(bench: Bench) -> Iterator[Case]:
    """A ratio of 0.33 or more means that writing the proof costs at most 3x. The right-hand sides are integers."""
    problems = {"spark of WRAN": ("spark", [matrix(bench, *WRAN)])}
    for seed in bench.seeds(3):
        problems[f"WRAN, k = 30, seed {seed}"] = (
            "recover",
            [*system(bench, *WRAN, "--values", "integer", k=30, seed=seed)],
        )
    signs = ("bernoulli", "--rows", 20, "--columns", 40, "--values", "integer")
    problems["Bernoulli 20x40, k = 6"] = ("recover", [*system(bench, *signs, k=6, seed=1)])
    for name, (command, files) in problems.items():
        yield Case(name, certified(bench, command, files), [bench.ellzero(command, *files, name="without")])
