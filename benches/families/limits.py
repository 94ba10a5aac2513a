"""How soon a run stops when it is told to, and how its memory grows."""

import dataclasses
from collections.abc import Iterator, Sequence

from harness import Bench, Case, Contender, Measurement, family, measure
from harness.bench import GRACE_SECONDS, failure, from_answer, last_json
from harness.instances import WRAN, gaussian, matrix, system
from harness.process import Argument
from harness.tables import figure


def stopped(bench: Bench, arguments: Sequence[Argument], after: float, by_signal: bool) -> Contender:
    def run(limit: float) -> Measurement:
        if by_signal:
            finished = measure(bench.command(*arguments, limit=limit), GRACE_SECONDS, interrupt_after=after)
        else:
            finished = measure(bench.command(*arguments, limit=after), GRACE_SECONDS)
        answer = last_json(finished)
        if answer is None:
            return failure(finished)
        late = max(finished.seconds - (finished.interrupted_at or after), 0)
        result = from_answer(answer, finished.seconds, finished)
        return dataclasses.replace(result, notes={"Status": result.status, "Late by": f"{late:.3f}"})

    return Contender("ellzero", run)


@family("stopping", "Stopping")
def stopping(bench: Bench) -> Iterator[Case]:
    """The seconds from the limit or the signal to the end of the process."""
    code = ("rate-half", "--block", 96)
    long_code, dense = system(bench, *code, k=400, seed=1), system(bench, *gaussian(500, 5000), k=200, seed=1)
    problems: dict[str, Sequence[Argument]] = {
        "spark, 1152x2304 code": ("spark", long_code[0]),
        "distance, 1152x2304 code": ("spark", long_code[0], "--field", "gf2"),
        "recover, 1152x2304 code": ("recover", *long_code),
        "spark, dense 500x5000": ("spark", dense[0]),
        "recover, dense 500x5000": ("recover", *dense),
        "regress, dense 500x5000": ("regress", *dense, "-k", 50),
    }
    for name, arguments in problems.items():
        for cause, after, by_signal in (("1 ms", 0.001, False), ("1 s", 1.0, False), ("Ctrl-C at 2 s", 2.0, True)):
            yield Case(f"{name}, {cause}", stopped(bench, arguments, after, by_signal))


def sampled(bench: Bench, arguments: Sequence[Argument]) -> Contender:
    def run(limit: float) -> Measurement:
        finished = measure(bench.command(*arguments, limit=limit), limit + GRACE_SECONDS)
        answer = last_json(finished)
        if answer is None:
            return failure(finished)
        sizes = [megabytes for _, megabytes in finished.samples] or [finished.megabytes]
        notes = {f"MB at {share}%": figure(sizes[len(sizes) * share // 100]) for share in (10, 50, 90)}
        return dataclasses.replace(from_answer(answer, finished.seconds, finished), notes=notes)

    return Contender("ellzero", run)


@family("memory", "Memory over time")
def memory(bench: Bench) -> Iterator[Case]:
    """Resident memory at 10%, 50% and 90% of a run that the time limit ends."""
    recovery = ("recover", *system(bench, *WRAN, k=60, seed=1))
    problems: dict[str, Sequence[Argument]] = {
        "spark, 1152x2304 code": ("spark", matrix(bench, "rate-half", "--block", 96)),
        "Gaussian 60x120, k = 24": ("recover", *system(bench, *gaussian(60, 120), k=24, seed=1)),
        "WRAN, k = 60, depth first": (*recovery, "--enable", "depth-first"),
        "WRAN, k = 60": recovery,
    }
    for name, arguments in problems.items():
        yield Case(name, sampled(bench, arguments))
