//! What the builders refuse, and what the big-M baseline hides.

use bnc_engine::{Run, Settings, Status};
use problem_data::Matrix;
use sparse_recovery::{BigM, Method, Recovery};

fn tiny_column() -> Matrix {
    Matrix::from_rows(&[[1.0, 0.0, 1e-4], [0.0, 1.0, 1e-4]]).unwrap()
}

#[test]
fn too_small_an_m_hides_the_optimum() {
    let (a, b, run) = (tiny_column(), [1.0, 1.0], Run::default());
    assert_eq!(Recovery::new(&a, &b).solve(&run).unwrap().support, [2]);
    assert_eq!(BigM::new(&a, &b, 1000.0).solve(&run).unwrap().support, [0, 1]);
    assert_eq!(BigM::new(&a, &b, 0.5).solve(&run).unwrap().status, Status::Infeasible);
}

#[test]
fn a_large_m_does_not_hide_a_small_entry() {
    let a = Matrix::from_rows(&[[1.0, 0.0], [0.0, 1.0]]).unwrap();
    assert_eq!(BigM::new(&a, &[1.0, 1e-3], 1e6).solve(&Run::default()).unwrap().support, [0, 1]);
}

#[test]
fn bad_input_is_named() {
    let (a, run) = (tiny_column(), Run::new(Settings::new().disable("value-classes")));
    let errors = [
        (Recovery::new(&a, &[1.0, 2.0, 3.0]).solve(&run).unwrap_err(), "rows"),
        (Recovery::new(&a, &a).solve(&run).unwrap_err(), "one column"),
        (Recovery::new(&a, &[1.0, 2.0]).tolerance(2.0).solve(&run).unwrap_err(), "tolerance"),
        (Recovery::new(&a, &[1.0, 2.0]).method(Method::Classes).solve(&run).unwrap_err(), "switched off"),
        (BigM::new(&a, &[1.0, 2.0], f64::INFINITY).solve(&run).unwrap_err(), "finite M"),
    ];
    for (error, words) in errors {
        assert!(error.is_bad_input() && error.to_string().contains(words), "{error}");
    }
}
