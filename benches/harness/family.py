"""Families of benchmark cases, and the registry that the modules in `families/` fill."""

from __future__ import annotations

import importlib
import pkgutil
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from .measurement import Measurement

if TYPE_CHECKING:
    from .bench import Bench


@dataclass(frozen=True)
class Contender:
    """A solver set up for one case. `run` takes the time limit in seconds. A peer is any program but ours."""

    name: str
    run: Callable[[float], Measurement]
    peer: bool = False


@dataclass(frozen=True)
class Case:
    """One row of a table. Its ratio is the time of the fastest rival over that of the subject.

    Give `seed` (from 1) to a case that is one of several draws, so that `--peer-seeds` applies. `tolerance` is the
    relative difference up to which two optima agree.
    """

    name: str
    subject: Contender
    rivals: Sequence[Contender] = ()
    seed: int | None = None
    tolerance: float = 1e-5


Cases = Callable[["Bench"], Iterator[Case]]


@dataclass(frozen=True)
class Family:
    name: str
    title: str
    description: str
    cases: Cases


_FAMILIES: dict[str, Family] = {}


def family(name: str, title: str) -> Callable[[Cases], Cases]:
    """Registers a generator of cases. Its docstring is printed above its table."""

    def register(cases: Cases) -> Cases:
        if name in _FAMILIES:
            raise ValueError(f"two families are named {name}")
        _FAMILIES[name] = Family(name, title, " ".join((cases.__doc__ or "").split()), cases)
        return cases

    return register


def all_families() -> dict[str, Family]:
    for module in pkgutil.iter_modules([str(Path(__file__).parent.parent / "families")]):
        importlib.import_module(f"families.{module.name}")
    return _FAMILIES
