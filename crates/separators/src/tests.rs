//! The matroid separators against the enumeration of all circuits.

use bnc_engine::{Component, ConstraintHandler, Event, Kind, Model, Row, Run, Search, Separator, Settings};
use matroid::{Float, Girth, NEVER, Vectors};
use problem_data::Matrix;
use rand::{Rng, SeedableRng};

use super::*;

const ELEMENTS: usize = 9;

fn minimal_solution(girth: Girth, values: &[f64]) -> Option<Vec<usize>> {
    let support: Vec<usize> = (0..values.len()).filter(|&column| values[column] > 0.5).collect();
    girth.solution_within(&support, NEVER).unwrap()
}

#[derive(Clone)]
struct HoldsCircuit<'a>(Girth<'a>);

impl ConstraintHandler for HoldsCircuit<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        minimal_solution(self.0, values).is_some()
    }
}

/// Searches for a smallest circuit, checks each global cut against every circuit and each local one against an
/// optimal circuit, and returns the number of cuts.
fn checked_cuts<'a>(girth: Girth<'a>, component: Component, separator: impl Separator + Clone + 'a) -> usize {
    let size = |point: &[f64]| point.iter().sum::<f64>();
    let point = |bits: u32| (0..girth.columns()).map(|column| f64::from(bits >> column & 1)).collect::<Vec<_>>();
    let is_circuit =
        |point: &Vec<f64>| minimal_solution(girth, point).is_some_and(|each| each.len() as f64 == size(point));
    let circuits: Vec<_> = (1..1 << girth.columns()).map(point).filter(is_circuit).collect();
    let Some(best) = circuits.iter().min_by(|a, b| size(a).total_cmp(&size(b))) else { return 0 };

    // Separators see only fractional points, which a side of one half makes common.
    let mut model = Model::new();
    let columns: Vec<_> = (0..girth.columns()).map(|_| (model.add_binary(1.0), 1.0)).collect();
    model.add_row(Row::at_least(columns, size(best) - 0.5));
    let (run, mut cuts) = (Run::new(Settings::new().threads(1).disable("reliability")), 0);
    let mut search = Search::new(&run, model);
    search.known_solution(best.clone(), size(best)).add_separator(component, separator);
    search.add_constraint_handler(Component::new("circuit", Kind::ConstraintHandler, ""), HoldsCircuit(girth));
    search.add_observer(Component::new("cuts", Kind::Observer, ""), |event: &Event| {
        if let Event::Cut { row, local_to, .. } = event {
            assert!(local_to.is_some() || circuits.iter().all(|circuit| row.violation(circuit) <= 0.0), "{row:?}");
            cuts += 1;
        }
    });
    assert_eq!(search.solve().unwrap().objective(), Some(size(best)));
    cuts
}

#[test]
fn covering_and_cycle_cuts_keep_the_circuits() {
    let (mut random, mut cuts) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), [0; 4]);
    for case in 0..60 {
        let rows = [(); 5].map(|()| [(); ELEMENTS].map(|()| [0.0, 0.0, 1.0, -1.0, 2.0][random.random_range(0..5)]));
        let vectors = Vectors::float(&Matrix::from_rows(&rows).unwrap(), Float::default(), NEVER).unwrap();
        let girth = Girth::new(&vectors, case % 2 == 0);
        cuts[0] += checked_cuts(girth, COVERING, Covering::global(girth));
        cuts[1] += checked_cuts(girth, LOCAL_COVERING.on_by_default(true), Covering::local(girth));
        cuts[2] += checked_cuts(girth, CYCLE, Cycle::global(girth));
        cuts[3] += checked_cuts(girth, LOCAL_CYCLE.on_by_default(true), Cycle::local(girth));
    }
    assert!(cuts.iter().all(|&count| count > 50), "{cuts:?}");
}
