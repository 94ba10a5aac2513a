"""Runs ellzero beside other solvers on the same files. A module in `families/` needs only these names."""

from .bench import Bench, Unavailable
from .family import Case, Contender, family
from .measurement import Measurement
from .process import Finished, measure

__all__ = ["Bench", "Case", "Contender", "Finished", "Measurement", "Unavailable", "family", "measure"]
