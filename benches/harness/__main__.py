"""Runs benchmark families, stores their results, and writes tables and a plot of all results stored so far."""

from __future__ import annotations

import argparse
import fnmatch
import subprocess
import sys
import tempfile
from pathlib import Path

from . import plot, tables
from .bench import BENCHES, ROOT, Bench, Unavailable
from .family import Case, Contender, Family, all_families
from .measurement import OUTRUN, Measurement, disagreements
from .results import Results, Row, hardware


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="benches/run", description=__doc__)
    add = parser.add_argument
    add("families", nargs="*", metavar="FAMILY", help="names or patterns such as 'wran-*' (default: all)")
    add("--list", action="store_true", help="list the families")
    add("--report", action="store_true", help="only write the tables and the plot again")
    add("--time-limit", type=float, default=60, metavar="SECONDS", help="for each run (default: 60)")
    add("--seeds", type=int, metavar="N", help="draw at most N instances of each kind")
    add("--peer-seeds", type=int, metavar="N", help="run the peers on the first N draws only")
    add("--no-peers", action="store_true", help="run ellzero alone")
    add("--race", action="store_true", help="stop a rival once it is slower than the fastest rival so far")
    add("--only", default="", metavar="TEXT", help="run the cases whose name contains this")
    add("--data", type=Path, default=ROOT.parent / "shared" / "data", help="the folder of public instances")
    add("--results", type=Path, default=BENCHES / "results", help="where results, tables and plot go")
    add("--binary", type=Path, help="use this ellzero and build none")
    add("--python", type=Path, help="use this interpreter, which has requirements.txt installed, for the peers")
    return parser.parse_args()


def attempt(contender: Contender, limit: float) -> Measurement:
    try:
        return contender.run(limit)
    except Unavailable as reason:
        print(f"{contender.name}: {reason}", file=sys.stderr)
        return Measurement("unavailable", 0)


def run_case(case: Case, options: argparse.Namespace) -> Row:
    with_peers = not options.no_peers and (None in (case.seed, options.peer_seeds) or case.seed <= options.peer_seeds)
    results = {case.subject.name: attempt(case.subject, options.time_limit)}
    limit = options.time_limit
    for rival in case.rivals:
        if rival.peer and not with_peers:
            continue
        result = results[rival.name] = attempt(rival, limit)
        if result.status == "time_limit" and limit < options.time_limit:
            result.status = OUTRUN
        if options.race and result.proven:
            # The margin covers start-up and reading, which a limit includes and a measured time may not.
            limit = min(limit, result.seconds + 0.1)
    return Row(case.name, results, disagreements(results, case.tolerance))


def recorded_command(family: Family, options: argparse.Namespace) -> str:
    """The command that repeats this family's run, without the paths of this machine."""
    words = ["benches/run", family.name, f"--time-limit {options.time_limit:g}"]
    for name in ("seeds", "peer_seeds", "only", "no_peers", "race"):
        value = getattr(options, name)
        if value is not None and value is not False and value != "":
            words.append(f"--{name.replace('_', '-')}" + ("" if value is True else f" {value!r}"))
    return " ".join(words)


def run_family(family: Family, binary: Path, options: argparse.Namespace) -> bool:
    """True if no two answers disagreed and ellzero never failed."""
    command = recorded_command(family, options)
    results = Results(family.name, family.title, family.description, command, hardware(), options.time_limit)
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(binary, Path(folder), options.data.resolve(), options.time_limit, options.seeds, options.python)
        try:
            for case in (case for case in family.cases(bench) if options.only in case.name):
                row = run_case(case, options)
                results.rows.append(row)
                results.peers += [rival.name for rival in case.rivals if rival.peer and rival.name not in results.peers]
                results.save(options.results)
                outcomes = (f"{name} {one.status} {tables.figure(one.seconds)} s" for name, one in row.results.items())
                print(f"{family.name}, {case.name}: {'; '.join(outcomes)}", *row.disagreements, sep="\n", flush=True)
        except Unavailable as reason:
            print(f"{family.name} is skipped: {reason}", file=sys.stderr)
    return not any(row.disagreements or row.subject.status in ("failed", "wrong") for row in results.rows)


def write_report(families: dict[str, Family], folder: Path) -> None:
    stored = [Results.load(path) for name in families if (path := folder / f"{name}.json").exists()]
    (folder / "results.md").write_text(tables.report(stored))
    if picture := plot.solved_over_time(stored):
        (folder / "solved-over-time.svg").write_text(picture)
    print(f"tables: {folder / 'results.md'}")


def main() -> int:
    options, families = parse_options(), all_families()
    if options.list:
        print("\n".join(f"{name:20} {family.title}" for name, family in families.items()))
        return 0
    chosen: list[str] = []
    for pattern in [] if options.report else options.families or ["*"]:
        chosen += fnmatch.filter(families, pattern) or sys.exit(f"no family matches {pattern}: see --list")
    if chosen and not options.binary:
        subprocess.run(["cargo", "build", "--release", "--target-dir", "target"], cwd=ROOT, check=True)
    binary = (options.binary or ROOT / "target" / "release" / "ellzero").resolve()
    options.results.mkdir(parents=True, exist_ok=True)
    try:
        sound = [run_family(families[name], binary, options) for name in dict.fromkeys(chosen)]
    finally:
        write_report(families, options.results)
    return 0 if all(sound) else 1


if __name__ == "__main__":
    sys.exit(main())
