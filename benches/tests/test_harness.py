"""The harness's own judgements: `python3 -m unittest discover -s tests -t .` in `benches/`."""

import sys
import unittest

from harness import Measurement, measure
from harness.measurement import disagreements
from harness.results import Results, Row
from harness.tables import section


def contradict(first, second):
    return bool(disagreements({"first": first, "second": second}, 1e-6))


def table_of(*pairs):
    rows = [Row(f"case {n}", {"ours": ours, "theirs": theirs}, []) for n, (ours, theirs) in enumerate(pairs)]
    return section(Results("name", "Title", "", "command", "hardware", 60, rows=rows))


class Agreement(unittest.TestCase):
    def test_different_optima_contradict(self):
        self.assertTrue(contradict(Measurement("optimal", 1, 30, 30), Measurement("optimal", 1, 31, 31)))
        self.assertFalse(contradict(Measurement("optimal", 1, 30, 30), Measurement("optimal", 1, 30 + 1e-7, 30)))

    def test_an_optimum_must_lie_between_the_bounds_of_a_stopped_run(self):
        optimum = Measurement("optimal", 1, 15, 15)
        self.assertFalse(contradict(optimum, Measurement("time_limit", 60, 82, 2)))
        self.assertTrue(contradict(optimum, Measurement("time_limit", 60, 14, 2)))
        self.assertTrue(contradict(optimum, Measurement("time_limit", 60, 82, 16)))

    def test_a_solution_contradicts_infeasibility(self):
        self.assertTrue(contradict(Measurement("infeasible", 1), Measurement("time_limit", 60, 5)))

    def test_an_answer_that_failed_its_recheck_contradicts_nothing(self):
        self.assertFalse(contradict(Measurement("optimal", 1, 30, 30), Measurement("wrong", 1, 29, 29)))


class Ratios(unittest.TestCase):
    def test_the_mean_is_geometric(self):
        ours = Measurement("optimal", 1, 3, 3)
        text = table_of((ours, Measurement("optimal", 2, 3, 3)), (ours, Measurement("optimal", 50, 3, 3)))
        self.assertIn("ratios: 10.", text)

    def test_a_time_limit_gives_a_lower_estimate_and_two_give_none(self):
        stopped = Measurement("time_limit", 60, 9, 2)
        text = table_of((Measurement("optimal", 2, 3, 3), stopped), (stopped, stopped))
        self.assertIn("ratios: > 30 (1 of 2 cases).", text)

    def test_each_of_several_rivals_has_a_mean_of_its_own(self):
        results = {
            "ours": Measurement("optimal", 1),
            "near": Measurement("optimal", 2),
            "far": Measurement("outrun", 3),
        }
        text = section(Results("name", "Title", "", "command", "hardware", 60, rows=[Row("case", results, [])]))
        self.assertIn("ratios: 2.\n\nAgainst near: 2, with 1 proven. Against far: > 3, with 0 proven.", text)


class Processes(unittest.TestCase):
    def test_peak_memory_is_that_of_the_child(self):
        finished = measure([sys.executable, "-c", "print(len(b'x' * 200_000_000))"], kill_after=60)
        self.assertEqual(finished.stdout, "200000000\n")
        self.assertTrue(200 < finished.megabytes < 260, finished.megabytes)

    def test_a_command_that_overruns_is_killed(self):
        self.assertTrue(measure(["sleep", "60"], kill_after=0.05).killed)
