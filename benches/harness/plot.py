"""The solved-over-time plot, as SVG. It is drawn directly so that the harness itself needs no package."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

from .results import Results

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 720, 400, 60, 690, 40, 345
OURS, THEIRS = "#0072b2", "#d55e00"


def solved_over_time(families: Sequence[Results]) -> str | None:
    """Counts proofs against time, ours and the fastest peer's, on the cases on which both ran."""
    ours: list[float] = []
    theirs: list[float] = []
    cases = 0
    for results in families:
        for row in results.rows:
            peers = [one for name, one in row.results.items() if name in results.peers and one.status != "unavailable"]
            if peers:
                cases += 1
                ours += [row.subject.seconds] if row.subject.proven else []
                theirs += sorted(one.seconds for one in peers if one.proven)[:1]
    if not ours + theirs:
        return None
    first = math.floor(math.log10(max(min(ours + theirs), 1e-6)))
    last = max(math.log10(max(*ours, *theirs, *(results.time_limit for results in families))), first + 1)

    def x(seconds: float) -> float:
        return LEFT + (RIGHT - LEFT) * (math.log10(max(seconds, 1e-6)) - first) / (last - first)

    def y(count: int) -> float:
        return BOTTOM - (BOTTOM - TOP) * count / cases

    shapes = [f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>']
    for power in range(first, math.floor(last) + 1):
        shapes.append(f'<path d="M{x(10**power):.1f} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        shapes.append(_text(x(10**power), BOTTOM + 18, f"{10**power:g}"))
    for count in range(0, cases + 1, max(1, 5 * round(cases / 30))):
        shapes.append(f'<path d="M{LEFT} {y(count):.1f}H{RIGHT}" stroke="#ddd"/>')
        shapes.append(_text(LEFT - 18, y(count) + 4, str(count)))
    for place, (name, times, colour) in enumerate((("ellzero", ours, OURS), ("fastest peer", theirs, THEIRS))):
        steps = "".join(f"H{x(seconds):.1f}V{y(count):.1f}" for count, seconds in enumerate(sorted(times), 1))
        shapes.append(f'<path d="M{LEFT} {BOTTOM}{steps}H{RIGHT}" fill="none" stroke="{colour}" stroke-width="2"/>')
        shapes.append(_text(WIDTH / 2 + 100 + 140 * place, TOP - 16, f"{name}: {len(times)}", colour))
    shapes.append(_text(LEFT + 70, TOP - 16, f"Cases proven, of {cases}"))
    shapes.append(_text((LEFT + RIGHT) / 2, HEIGHT - 14, "seconds"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" font-family="sans-serif" '
        'font-size="13">\n' + "\n".join(shapes) + "\n</svg>\n"
    )


def _text(x: float, y: float, words: str, colour: str = "black") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="middle" fill="{colour}">{escape(words)}</text>'
