"""Sparks and minimum distances of published codes. The matrices come from `codes/` under --data."""

import csv
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

from harness import Bench, Case, Contender, Measurement, family, measure

# GAP loads GUAVA and builds the code before its clock starts.
GAP_START_SECONDS = 20
GUAVA_SCRIPT = """
LoadPackage("guava");;
code := CheckMatCode({rows} * Z(2), GF(2));;
start := NanosecondsSinceEpoch();;
distance := MinimumWeight(code);;
Print("\\nresult ", distance, " ", NanosecondsSinceEpoch() - start, "\\n");
QUIT;
"""


def parity_checks(bench: Bench, name: str) -> str:
    """An alist file, or the variable H of a MATLAB file."""
    return f"{bench.data(f'codes/{name}')}:H" if name.endswith(".mat") else str(bench.data(f"codes/{name}.alist"))


def guava(bench: Bench, matrix: str) -> Contender:
    def run(limit: float) -> Measurement:
        gap = bench.program("gap", "gap-guava")
        with tempfile.TemporaryDirectory() as folder:
            table, script = Path(folder, "H.csv"), Path(folder, "distance.g")
            bench.generate("file", matrix, "--output", table)
            rows = [[int(float(entry)) for entry in row] for row in csv.reader(table.read_text().splitlines())]
            script.write_text(GUAVA_SCRIPT.format(rows=rows))
            finished = measure([gap, "-q", "--quitonbreak", script], limit + GAP_START_SECONDS)
        result = re.search(r"^result (\d+) (\d+)$", finished.stdout, re.MULTILINE)
        if result is None:
            return Measurement("time_limit", limit) if finished.killed else Measurement("failed", finished.seconds)
        distance, seconds = int(result[1]), int(result[2]) / 1e9
        return (
            Measurement("optimal", seconds, distance, distance)
            if seconds <= limit
            else Measurement("time_limit", limit)
        )

    return Contender("GUAVA", run, peer=True)


def distance(bench: Bench, name: str) -> Contender:
    return bench.ellzero("spark", parity_checks(bench, name), "--field", "gf2")


def sparks(bench: Bench, *names: str) -> Iterator[Case]:
    for name in names:
        yield Case(name, bench.ellzero("spark", parity_checks(bench, name)))


@family("ldpc-sparks", "Sparks of LDPC matrices")
def ldpc_sparks(bench: Bench) -> Iterator[Case]:
    """Over the rationals."""
    return sparks(bench, "Tanner_155_64", "wimax_576_0.66A", "wimax_576_0.75A", "wifi_648_r083")


@family("open-sparks", "Sparks with no published value")
def open_sparks(bench: Bench) -> Iterator[Case]:
    """Over the rationals. Meant for --time-limit 600; the brackets show the bounds where no proof comes in time."""
    return sparks(bench, "WRAN_N480_K240_P20_R05", "wimax_576_0.5", "wimax_768_0.5", "CCSDS_ldpc_n128_k64")


@family("ldpc-distances", "Minimum distances of LDPC codes")
def ldpc_distances(bench: Bench) -> Iterator[Case]:
    for name in ("WRAN_N384_K192_P16_R05", "wimax_576_0.5", "CCSDS_ldpc_n128_k64", "Tanner_155_64"):
        yield Case(name, distance(bench, name))


@family("dense-distances", "Minimum distances of BCH and polar codes")
def dense_distances(bench: Bench) -> Iterator[Case]:
    """GUAVA is timed on its call of MinimumWeight alone, without GAP's start-up or the construction of the code."""
    for name in ("BCH_63_36", "BCH_127_106", "mat/polar.rptu.128.64.mat"):
        yield Case(Path(name).name, distance(bench, name), [guava(bench, parity_checks(bench, name))])


@family("long-distances", "Minimum distances that take long")
def long_distances(bench: Bench) -> Iterator[Case]:
    """Meant for --time-limit 600; the brackets show the bounds where no proof comes in time."""
    for name in ("mat/ebch.128.64.mat", "aff3ct_10GBPS-ETHERNET_1723_2048", "wimax_1152_0.5"):
        yield Case(Path(name).name, distance(bench, name))
