//! Single models with known answers.

use bnc_engine::{Component, ConstraintHandler, Kind, Plugins, Run, Settings, Status};
use mip_solver::{Answer, Column, LinearModel, Mip, Row, Sense};

/// The answers with every component, and with none that is optional.
fn answers(mip: &Mip) -> [Answer; 2] {
    let kinds = ["presolvers", "separators", "propagators", "heuristics"];
    let bare = kinds.into_iter().fold(Settings::new(), Settings::disable);
    [Settings::new(), bare].map(|settings| mip.solve(&Run::new(settings.threads(1).node_limit(10_000))).unwrap())
}

fn assert_optimum(mip: &Mip, optimum: f64) {
    for answer in answers(mip) {
        assert_eq!(answer.status, Status::Optimal);
        assert!((answer.objective.unwrap() - optimum).abs() <= 1e-7 * optimum.abs(), "{answer:?}");
    }
}

#[test]
fn rounding_does_not_hide_a_violated_big_m_row() {
    for big in [1e7, 1e9, 1e12] {
        let mut model = LinearModel::new(Sense::Minimize);
        let x = model.add_column(Column::new("x").cost(-1.0).bounds(0.0, 10.0));
        let z = model.add_column(Column::new("z").cost(3.0).binary());
        model.add_row(Row::new("link", [(x, 1.0), (z, -big)]).at_most(0.0));
        assert_optimum(&Mip::new(&model), -7.0);
    }
}

#[test]
fn a_large_budget_is_not_overspent_by_one() {
    for half in [5e6, 5e9] {
        let mut model = LinearModel::new(Sense::Maximize);
        let items = [3.0, 2.0].map(|value| model.add_column(Column::new("").cost(value).binary()));
        model.add_row(Row::new("budget", [(items[0], half), (items[1], half + 1.0)]).at_most(2.0 * half));
        assert_optimum(&Mip::new(&model), 3.0);
    }
}

#[test]
fn a_fixed_column_that_stays_basic_does_not_leave_a_node_unsettled() {
    let mut model = LinearModel::new(Sense::Minimize);
    model.add_column(Column::new("").cost(-0.002).bounds(-1e9, 1e9));
    let integers = [(-7.0, 0.0, 1.0), (0.0, 0.0, f64::INFINITY), (-0.6, 0.0, f64::INFINITY), (0.2, -3.0, 4.0)];
    for (cost, lower, upper) in integers.into_iter().chain([(4.0, -3.0, 4.0)]) {
        model.add_column(Column::new("").cost(cost).bounds(lower, upper).integer());
    }
    for (lower, coefficients, upper) in [
        (0.0, [0.0, -0.02, 0.09, 0.03, 0.03, 0.04], f64::INFINITY),
        (0.0, [1e-4, -0.06, 0.0, -0.03, 0.0, -0.07], 0.0),
        (-1250.0, [0.0, 0.0, -600.0, 800.0, 500.0, 0.0], 1250.0),
        (-25.0, [-0.3, 0.0, -90.0, 30.0, -50.0, 30.0], 0.0),
        (0.0, [0.1, 0.0, 70.0, 70.0, 0.0, 90.0], 0.0),
        (0.0, [600.0, -8e4, 5e4, 0.0, 1e4, 5e4], 0.0),
    ] {
        model.add_row(Row::new("", coefficients.into_iter().enumerate()).bounds(lower, upper));
    }
    assert_optimum(&Mip::new(&model), 0.0);
}

#[test]
fn tiny_costs_are_still_optimised() {
    let mut model = LinearModel::new(Sense::Maximize);
    let items = [(6.0, 5.0), (5.0, 4.0), (5.0, 4.0), (1.0, 3.0)];
    let weights = items.map(|(value, weight)| (model.add_column(Column::new("").cost(value * 1e-12).binary()), weight));
    model.add_row(Row::new("", weights).at_most(8.0));
    assert_optimum(&Mip::new(&model), 1e-11);
}

#[test]
fn an_unbounded_relaxation_does_not_make_an_infeasible_model_unbounded() {
    let mut model = LinearModel::new(Sense::Maximize);
    model.add_column(Column::new("ray").cost(1.0));
    let pair = [0, 1].map(|_| (model.add_column(Column::new("").binary()), 2.0));
    let row = model.add_row(Row::new("odd", pair).equal_to(1.0));
    assert!(answers(&Mip::new(&model)).iter().all(|answer| answer.status == Status::Infeasible));
    model.rows[row].upper = 2.0;
    assert!(answers(&Mip::new(&model)).iter().all(|answer| answer.status == Status::Unbounded));
}

#[test]
fn a_cardinality_constraint_needs_no_bounds() {
    let mut model = LinearModel::new(Sense::Maximize);
    let [x, y] = [1.0, 2.0].map(|cost| model.add_column(Column::new("").cost(cost)));
    model.add_row(Row::new("", [(x, 1.0), (y, -1.0)]).bounds(-3.0, 1e9));
    assert_optimum(&Mip::new(&model).at_most_nonzero([x, y], 1), 1e9);
}

#[test]
fn a_rounding_error_does_not_make_a_column_count() {
    let mut model = LinearModel::new(Sense::Maximize);
    let [x, y] = [0.0, 1.0].map(|cost| model.add_column(Column::new("").cost(cost).bounds(-5.0, 5.0)));
    let [first, second] = [0.1, 0.2].map(|value| model.add_column(Column::new("").bounds(value, value)));
    model.add_row(Row::new("", [(x, 1.0), (first, 1.0), (second, 1.0)]).equal_to(0.3));
    assert_optimum(&Mip::new(&model).at_most_nonzero([x, y], 1), 5.0);
}

#[test]
fn a_column_whose_bound_is_just_above_zero_counts() {
    let mut model = LinearModel::new(Sense::Maximize);
    let x = model.add_column(Column::new("").cost(1.0).bounds(5e-7, 3.0));
    let y = model.add_column(Column::new("").cost(2.0).bounds(0.0, 5.0));
    assert_optimum(&Mip::new(&model).at_most_nonzero([x, y], 1), 3.0);
}

#[test]
fn equal_optima_in_the_parts_of_an_unbounded_relaxation_are_proven() {
    let mut model = LinearModel::new(Sense::Maximize);
    let [x, y] = [1.5, 1.5].map(|cost| model.add_column(Column::new("").cost(cost)));
    model.add_row(Row::new("", [(x, 1.0), (y, -1.0)]).bounds(-3.0, 3.0));
    assert_optimum(&Mip::new(&model).at_most_nonzero([x, y], 1), 4.5);
}

#[test]
fn the_margins_of_cuts_do_not_show_in_the_answer() {
    let mut model = LinearModel::new(Sense::Maximize);
    let assets = [(3.0, 4.0), (2.0, 5.0), (1.0, f64::INFINITY)];
    let shares = assets.map(|(gain, most)| (model.add_column(Column::new("").cost(gain).bounds(0.0, most)), 1.0));
    model.add_row(Row::new("budget", shares).at_most(10.0));
    for answer in answers(&Mip::new(&model).at_most_nonzero(0..3, 2)) {
        assert_eq!((answer.objective, answer.values), (Some(22.0), vec![4.0, 5.0, 0.0]));
    }
}

#[test]
fn a_linear_program_has_duals_in_its_own_sense() {
    let mut model = LinearModel::new(Sense::Maximize);
    let [x, y] = [3.0, 1.0].map(|cost| model.add_column(Column::new("").cost(cost)));
    model.add_row(Row::new("", [(x, 2.0), (y, 2.0)]).at_most(8.0));
    let answer = Mip::new(&model).solve(&Run::default()).unwrap();
    assert_eq!((answer.objective, answer.duals, answer.reduced_costs), (Some(12.0), vec![1.5], vec![0.0, -2.0]));
}

#[derive(Clone)]
struct AtMostFive;

impl ConstraintHandler for AtMostFive {
    fn check(&mut self, values: &[f64]) -> bool {
        values[0] <= 5.0
    }
}

#[test]
fn a_hidden_constraint_stops_dual_fixing_and_claims_of_unboundedness() {
    let mut plugins = Plugins::new();
    plugins.add_constraint_handler(Component::new("five", Kind::ConstraintHandler, ""), AtMostFive);
    let mut model = LinearModel::new(Sense::Maximize);
    model.add_column(Column::new("x").cost(1.0).bounds(0.0, 9.0).integer());
    assert_optimum(&Mip::new(&model).plugins(&plugins), 5.0);
    model.columns[0].upper = f64::INFINITY;
    assert_eq!(answers(&Mip::new(&model).plugins(&plugins))[0].status, Status::Unproven);
}

#[test]
fn a_start_solution_is_the_answer_when_no_node_may_be_searched() {
    let mut model = LinearModel::new(Sense::Maximize);
    let items = [3.0, 2.0, 2.0].map(|value| (model.add_column(Column::new("").cost(value).binary()), value));
    model.add_row(Row::new("", items).at_most(4.0));
    let run = Run::new(Settings::new().node_limit(0).disable("presolvers"));
    let answer = Mip::new(&model).start_solution(vec![1.0, 0.0, 0.0]).solve(&run).unwrap();
    assert_eq!((answer.status, answer.objective), (Status::NodeLimit, Some(3.0)));
}

#[test]
fn mistakes_are_errors() {
    let mut model = LinearModel::new(Sense::Minimize);
    model.add_column(Column::new("x").integer());
    let complaint = |mip: Mip| mip.solve(&Run::default()).unwrap_err().to_string();
    assert!(complaint(Mip::new(&model).at_most_nonzero([0, 4], 1)).contains("column index 4"));
    assert!(complaint(Mip::new(&model).start_solution(vec![])).contains("0 values for 1 columns"));
    assert!(complaint(Mip::new(&model).known_solution(vec![-1.0]).at_most_nonzero([0], 0)).contains("lost"));
    model.columns[0].cost = f64::NAN;
    assert!(complaint(Mip::new(&model)).contains("cost of column x"));
}
