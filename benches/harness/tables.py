"""Stored results as Markdown."""

from __future__ import annotations

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import replace

from .measurement import OUTRUN, VOID, Measurement
from .results import Results, Row

LEGEND = (
    "Times are in seconds. `[b, v]` is a run stopped with bound b and best value v. The ratio is the time of the "
    "fastest rival with a proof over that of the first solver; `>` marks a ratio to a time limit. `wrong` is an answer "
    "that failed its recheck, and `> t` a rival stopped after t seconds because another had finished."
)


def report(families: Sequence[Results]) -> str:
    machines = "; ".join(dict.fromkeys(results.hardware for results in families))
    summary = table(
        ["Family", "Proven", "Mean time", "Peak MB", "Ratio (geometric mean)"], (_summary(one) for one in families)
    )
    parts = ["# Benchmark results", f"Hardware: {machines}.", LEGEND, summary, *map(section, families)]
    return "\n\n".join(parts) + "\n"


def section(results: Results) -> str:
    solvers = list(dict.fromkeys(name for row in results.rows for name in row.results))
    notes = list(dict.fromkeys(key for row in results.rows for one in row.results.values() for key in one.notes))
    ratios = ["Ratio"] if len(solvers) > 1 else []
    lines = [
        [
            row.name,
            _value(next((one.objective for one in row.results.values() if one.status == "optimal"), None)),
            *(_cell(row.results.get(name)) for name in solvers),
            *(_mean_ratio([row]) for _ in ratios),
            figure(row.subject.megabytes),
            *("; ".join(one.notes[key] for one in row.results.values() if key in one.notes) for key in notes),
        ]
        for row in results.rows
    ]
    parts = [
        f"## {results.title}",
        f"{results.description} Limit {results.time_limit:g} s: `{results.command}`".strip(),
        table(["Case", "Optimum", *solvers, *ratios, "Peak MB", *notes], lines),
        f"Geometric mean of the ratios: {_mean_ratio(results.rows)}." if ratios else "",
        " ".join(f"Against {name}: {_against(name, results.rows)}." for name in solvers[1:] if len(solvers) > 2),
        *(f"**Disagreement** on {row.name}: {text}." for row in results.rows for text in row.disagreements),
    ]
    return "\n\n".join(filter(None, parts))


def table(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    rows = [header, ["---"] * len(header), *lines]
    return "\n".join("| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows)


def figure(value: float | None) -> str:
    """Three significant digits, without an exponent for large values."""
    if value is None:
        return "-"
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _value(value: float | None) -> str:
    return "-" if value is None else f"{value:.7g}"


def _cell(result: Measurement | None) -> str:
    if result is None:
        return "not run"
    if result.status in VOID:
        return result.status
    if result.status == OUTRUN:
        return f"> {figure(result.seconds)}"
    if result.proven:
        return figure(result.seconds)
    return f"{figure(result.seconds)} [{_value(result.bound)}, {_value(result.objective)}]"


def _mean_ratio(rows: Sequence[Row]) -> str:
    """Over the rows where at least one side has a proof. A side without one counts with the time it was given."""
    pairs = [
        (row.subject, rival)
        for row in rows
        if (rival := row.best_rival()) and row.subject.status not in VOID and (row.subject.proven or rival.proven)
    ]
    if not pairs:
        return "-"
    mean = statistics.geometric_mean(max(rival.seconds, 1e-6) / max(ours.seconds, 1e-6) for ours, rival in pairs)
    understated = any(not rival.proven for _, rival in pairs)
    overstated = any(not ours.proven for ours, _ in pairs)
    sign = {(True, False): "> ", (False, True): "< ", (True, True): "~ ", (False, False): ""}[understated, overstated]
    coverage = f" ({len(pairs)} of {len(rows)} cases)" if len(pairs) < len(rows) else ""
    return f"{sign}{figure(mean)}{coverage}"


def _against(rival: str, rows: Sequence[Row]) -> str:
    """The mean ratio to one rival. Where it was outrun, it counts with the time it was given."""

    def duel(row: Row) -> Row:
        result = row.results[rival]
        stopped = replace(result, status="time_limit") if result.status == OUTRUN else result
        return Row(row.name, {"subject": row.subject, "rival": stopped}, [])

    ran = [row for row in rows if rival in row.results]
    return f"{_mean_ratio([duel(row) for row in ran])}, with {sum(row.results[rival].proven for row in ran)} proven"


def _summary(results: Results) -> list[str]:
    subjects = [row.subject for row in results.rows]
    return [
        results.title,
        f"{sum(one.proven for one in subjects)} of {len(subjects)}",
        figure(statistics.mean(one.seconds for one in subjects)),
        figure(max((one.megabytes for one in subjects if one.megabytes), default=None)),
        _mean_ratio(results.rows),
    ]
