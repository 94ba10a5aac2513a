//! A small recovery solver with value classes and lazy covering cuts, whose proofs must verify.

use bnc_engine::{
    BoundChange, Branching, BranchingContext, BranchingRule, Child, Component, ConstraintHandler, Enforcement,
    EnforcementContext, Kind, Model, Propagation, PropagationContext, Propagator, Row, Run, Search, Settings,
};
use certificate::lp_tree::{Reason, Variable};
use certificate::{Claim, Input, Method, Rejection, Writer, verify};
use dashu::rational::RBig;
use matroid::{Echelon, NEVER, Rationals, Vectors};
use problem_data::Matrix;
use proof_log::{Error, PROOF_LOG, ProofLog};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const ROWS: usize = 8;
const COLUMNS: usize = 14;

struct Instance {
    a: Matrix,
    b: Matrix,
    /// The columns of `a`, then `b`.
    vectors: Vectors<Rationals>,
}

impl Instance {
    fn random(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut entry = |share| if random.random_bool(share) { f64::from(random.random_range(1..=2)) } else { 0.0 };
        let rows: Vec<Vec<f64>> = (0..ROWS).map(|_| (0..COLUMNS).map(|_| entry(0.3)).collect()).collect();
        let x: Vec<f64> = (0..COLUMNS).map(|_| entry(0.4)).collect();
        let b: Vec<[f64; 1]> = rows.iter().map(|row| [row.iter().zip(&x).map(|(a, x)| a * x).sum()]).collect();
        let (a, b) = (Matrix::from_rows(&rows).unwrap(), Matrix::from_rows(&b).unwrap());
        Self { vectors: Vectors::rational(&a.with_column(&b).unwrap(), NEVER).unwrap(), a, b }
    }

    fn model(&self) -> (Model, Vec<Variable>) {
        let (mut model, mut variables) = (Model::new(), Vec::new());
        for column in 0..COLUMNS {
            model.add_binary(1.0);
            variables.push(Variable::Nonzero(column));
        }
        for (row, side) in self.b.exact_column(0) {
            let mut entries = Vec::new();
            for (column, value) in self.vectors.row(row).iter().filter(|(column, _)| *column < COLUMNS) {
                let equals = Variable::Equals(*column, &side / value);
                let variable = variables.iter().position(|known| *known == equals).unwrap_or_else(|| {
                    variables.push(equals);
                    model.add_continuous(0.0, 0.0, 1.0)
                });
                entries.extend([(*column, 1.0), (variable, 1.0)]);
            }
            let reason = Reason::classes(&[(row, RBig::ONE)]);
            model.add_row(Row::at_least(entries, 2.0).because(reason.as_bytes().into()));
        }
        for column in 0..COLUMNS {
            let own = (0..variables.len()).filter(|&i| matches!(variables[i], Variable::Equals(j, _) if j == column));
            let entries = own.map(|variable| (variable, 1.0)).chain([(column, -1.0)]);
            model.add_row(Row::at_most(entries, 0.0).because(Reason::coupling(column).as_bytes().into()));
        }
        (model, variables)
    }

    fn search<'a>(&'a self, run: &'a Run) -> Search<'a> {
        let mut search = Search::new(run, self.model().0);
        search.add_constraint_handler(Component::new("span", Kind::ConstraintHandler, ""), Span(&self.vectors));
        search
    }

    fn optimal_support(&self) -> Vec<usize> {
        let outcome = self.search(&Run::new(Settings::new().threads(1))).solve().unwrap();
        outcome.solution().unwrap().support().into_iter().filter(|&variable| variable < COLUMNS).collect()
    }

    fn certify(&self, support: &[usize], threads: usize, extend: fn(&mut Search)) -> Result<Vec<u8>, Error> {
        let (input, mut bytes) = (Input::recovery(&self.a, &self.b), Vec::new());
        let writer = Writer::new(&mut bytes, &input, &Claim::optimum(support, Method::LpTree));
        let (model, variables) = self.model();
        let log = ProofLog::new(writer, &input, &variables, &model)?;
        let run = Run::new(Settings::new().threads(threads));
        let mut search = self.search(&run);
        search.cutoff(support.len() as f64).add_observer(PROOF_LOG, log.observer());
        extend(&mut search);
        search.solve().unwrap();
        log.finish().map(|_| bytes)
    }
}

#[derive(Clone)]
struct Span<'a>(&'a Vectors<Rationals>);

impl Span<'_> {
    fn separating_weights(&self, values: &[f64]) -> Option<Vec<(usize, RBig)>> {
        let mut echelon = Echelon::new(self.0);
        (0..COLUMNS).filter(|&column| values[column] > 0.5).for_each(|column| _ = echelon.push(column));
        echelon.separating_weights(COLUMNS)
    }
}

impl ConstraintHandler for Span<'_> {
    fn check(&mut self, values: &[f64]) -> bool {
        self.separating_weights(values).is_none()
    }

    fn enforce(&mut self, context: &mut EnforcementContext) -> Enforcement {
        let weights = self.separating_weights(context.point()).unwrap();
        let support = self.0.combine_rows(&weights).into_iter().map(|(column, _)| column).filter(|&j| j < COLUMNS);
        let reason = Reason::covering(&weights);
        context.add_cut(Row::at_least(support.map(|j| (j, 1.0)), 1.0).because(reason.as_bytes().into()));
        Enforcement::Continue
    }
}

/// Three children on two free columns. With `complete` unset, the last is left out.
#[derive(Clone)]
struct ThreeWays {
    complete: bool,
}

impl BranchingRule for ThreeWays {
    fn branch(&mut self, context: &mut BranchingContext) -> Branching {
        let free: Vec<_> = (0..COLUMNS).filter(|&column| !context.is_fixed(column)).collect();
        let [first, second, ..] = free[..] else { return Branching::Pass };
        let mut children = vec![Child::new().fix(first, 0.0).fix(second, 0.0), Child::new().fix(first, 1.0)];
        children.extend(self.complete.then(|| Child::new().fix(second, 1.0)));
        Branching::Children(children)
    }
}

#[derive(Clone)]
struct Guess;

impl Propagator for Guess {
    fn propagate(&mut self, context: &mut PropagationContext) -> Propagation {
        context.tighten(BoundChange::at_most(0, 0.0));
        Propagation::Continue
    }
}

const THREE_WAYS: Component = Component::new("three-ways", Kind::BranchingRule, "");

#[test]
fn every_search_gives_a_proof_that_verifies() {
    for seed in 0..40 {
        let instance = Instance::random(seed);
        let support = instance.optimal_support();
        let extend: fn(&mut Search) = match seed % 4 {
            0 => |search| _ = search.add_branching_rule(THREE_WAYS, ThreeWays { complete: true }),
            _ => |_| (),
        };
        let bytes = instance.certify(&support, 1 + seed as usize % 3, extend).unwrap();
        assert_eq!(verify(&bytes[..], &instance.a, Some(&instance.b)).unwrap().support(), Some(&support[..]));
    }
}

/// The distinct faults that `extend` causes on some instances. Where its step happens to be right, the proof is valid.
fn faults(extend: fn(&mut Search)) -> Vec<(&'static str, &'static str)> {
    let mut faults = Vec::new();
    for instance in (0..12).map(Instance::random) {
        match instance.certify(&instance.optimal_support(), 1, extend) {
            Ok(bytes) => assert!(verify(&bytes[..], &instance.a, Some(&instance.b)).is_ok()),
            Err(Error::Unjustified { component, step }) => faults.push((component, step)),
            Err(other) => panic!("{other}"),
        }
    }
    faults.dedup();
    faults
}

#[test]
fn false_steps_name_their_component() {
    const GUESS: Component = Component::new("guess", Kind::Propagator, "");
    assert_eq!(faults(|search| _ = search.add_propagator(GUESS, Guess)), [("guess", "a fixing")]);
    let gaps = faults(|search| _ = search.add_branching_rule(THREE_WAYS, ThreeWays { complete: false }));
    assert_eq!(gaps, [("three-ways", "a branching")]);
}

#[test]
fn a_raised_bound_cannot_be_written() {
    let result = Instance::random(1).certify(&(0..COLUMNS).collect::<Vec<_>>(), 1, |_| ());
    assert!(matches!(result, Err(Error::Unjustified { step: "a solution below the claimed optimum", .. })));
}

#[test]
fn damaged_proofs_are_rejected_or_still_true() {
    let instance = Instance::random(1);
    let support = instance.optimal_support();
    let bytes = instance.certify(&support, 1, |_| ()).unwrap();
    let check = |bytes: &[u8]| verify(bytes, &instance.a, Some(&instance.b));
    let (mut random, mut weak) = (ChaCha8Rng::seed_from_u64(0), 0);
    for _ in 0..1000 {
        let (mut damaged, position) = (bytes.clone(), random.random_range(0..bytes.len()));
        assert_eq!(check(&bytes[..position]), Err(Rejection::Truncated));
        damaged[position] = random.random();
        match check(&damaged) {
            Ok(verified) => assert_eq!(verified.optimum(), Some(support.len())),
            Err(rejection) => weak += usize::from(matches!(rejection, Rejection::WeakMultipliers { .. })),
        }
    }
    assert!(weak > 0);
}
