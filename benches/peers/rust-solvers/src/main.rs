//! `rust-solvers minilp|microlp` minimises the model on standard input, and prints `STATUS SECONDS OBJECTIVE`.
//!
//! The input is the number of columns; a line `cost lower upper integer` for each; and for each row a line
//! `lower upper column value column value ...`.

use std::time::Instant;

/// The two crates have the same interface, but no trait in common.
macro_rules! solve {
    ($peer:ident, $columns:expr, $rows:expr, $add_column:expr, $objective:expr) => {{
        use $peer::{ComparisonOp, Error, OptimizationDirection, Problem};
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let variables: Vec<_> = $columns.iter().map(|column| $add_column(&mut problem, column)).collect();
        for row in $rows {
            let terms: Vec<_> = row[2..].chunks(2).map(|entry| (variables[entry[0] as usize], entry[1])).collect();
            let sides = match row[0] == row[1] {
                true => vec![(ComparisonOp::Eq, row[0])],
                false => vec![(ComparisonOp::Ge, row[0]), (ComparisonOp::Le, row[1])],
            };
            for (comparison, side) in sides.into_iter().filter(|(_, side)| side.is_finite()) {
                problem.add_constraint(&terms[..], comparison, side);
            }
        }
        let start = Instant::now();
        let result = problem.solve();
        let seconds = start.elapsed().as_secs_f64();
        match result.map($objective) {
            Ok(objective) => println!("optimal {seconds} {objective}"),
            Err(Error::Infeasible) => println!("infeasible {seconds} nan"),
            Err(Error::Unbounded) => println!("unbounded {seconds} nan"),
            #[allow(unreachable_patterns)]
            Err(_) => println!("failed {seconds} nan"),
        }
    }};
}

fn main() {
    let numbers = |line: String| line.split(' ').map(|word| word.parse().expect("a number")).collect();
    let lines: Vec<Vec<f64>> = std::io::stdin().lines().map(|line| numbers(line.expect("a line"))).collect();
    let (columns, rows) = lines[1..].split_at(lines[0][0] as usize);
    if std::env::args().nth(1).as_deref() == Some("minilp") {
        let add = |problem: &mut minilp::Problem, column: &[f64]| problem.add_var(column[0], (column[1], column[2]));
        solve!(minilp, columns, rows, add, |solution| solution.objective());
    } else {
        let add = |problem: &mut microlp::Problem, column: &[f64]| match column[3] != 0.0 {
            true => problem.add_integer_var(column[0], (column[1].ceil() as i32, column[2].floor() as i32)),
            false => problem.add_var(column[0], (column[1], column[2])),
        };
        solve!(microlp, columns, rows, add, |outcome| outcome.into_solution().expect("no limit was set").objective());
    }
}
