//! Sparsest bases of a subspace, by exchanging one vector at a time.
//!
//! A basis b₁..b_d has *dual* forms s₁..s_d, with s_i(b_j) = 0 for j ≠ i. Step i replaces b_i by a sparsest vector x of
//! the subspace with s_i(x) = 1, which is a smallest circuit through a target column, and makes the later forms vanish
//! on x. So x is independent of the vectors chosen before, and the vectors are a basis throughout.
//!
//! The forms stay independent. For any basis the matrix of their values is thus regular, and pairs each form with a
//! vector of its own on which it is not zero. No basis can then have fewer nonzeros than the steps' bounds together.

use bnc_engine::{Run, Status};
use dashu::rational::RBig;
use matroid::{NEVER, Stop};
use problem_data::{AsMatrix, Matrix};
use spark_ip::Error;

use crate::algebra::{Algebra, Halt, Options, Vector, option_setters, stop_status, unless_stopped, with_grace};

/// The search for a basis with the fewest nonzeros: set it up, then call [`solve`](Self::solve).
#[must_use]
pub struct SparsestBasis<'a> {
    matrix: &'a dyn AsMatrix,
    of_nullspace: bool,
    options: Options,
}

/// The sparsest basis found, and what is proven about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BasisAnswer {
    /// How the solve ended.
    pub status: Status,
    /// The nonzeros of the basis.
    pub objective: Option<usize>,
    /// No basis has fewer nonzeros.
    pub bound: usize,
    /// The basis, sparsest vector first: as rows for a row space, and as columns for a nullspace. Exact vectors are
    /// coprime integers. It is `None` only if a limit came before the first elimination was done.
    pub basis: Option<Matrix>,
    /// The nonzeros of each vector.
    pub sizes: Vec<usize>,
    /// The tolerance, if the arithmetic was floating point.
    pub tolerance: Option<f64>,
    /// The pivot nearest to the tolerance, if one came within a factor of 100: another tolerance may change the answer.
    pub closest_call: Option<f64>,
}

impl<'a> SparsestBasis<'a> {
    /// Matrix sparsification: the sparsest matrix with the row space of this one, and with independent rows.
    pub fn of_row_space(matrix: &'a impl AsMatrix) -> Self {
        Self { matrix, of_nullspace: false, options: Options::default() }
    }

    /// The sparsest matrix B with independent columns that span the solutions of Ax = 0.
    pub fn of_nullspace(matrix: &'a impl AsMatrix) -> Self {
        Self { matrix, of_nullspace: true, options: Options::default() }
    }

    option_setters!();

    /// Solves the problem. At a limit the basis is still a basis, and for a row space no denser than the input.
    pub fn solve(&self, run: &Run) -> Result<BasisAnswer, Error> {
        let matrix = self.matrix.as_matrix()?;
        let algebra = Algebra::new(self.options, &matrix, false)?;
        let (tolerance, status) = (algebra.tolerance, Status::Unproven);
        let mut answer = BasisAnswer {
            status,
            objective: None,
            bound: 0,
            basis: None,
            sizes: vec![],
            tolerance,
            closest_call: None,
        };
        let start = if self.of_nullspace { Exchange::of_nullspace } else { Exchange::of_row_space };
        let Some(mut exchange) = unless_stopped(start(&matrix, &algebra, &with_grace(run)))? else {
            return Ok(BasisAnswer { status: stop_status(run), ..answer });
        };
        let status = unless_stopped(exchange.run(&algebra, run))?.unwrap_or_else(|| stop_status(run));

        exchange.vectors.sort_by(|a, b| a.len().cmp(&b.len()).then_with(|| a.cmp(b)));
        answer.sizes = exchange.vectors.iter().map(Vec::len).collect();
        let (objective, bound) = (answer.sizes.iter().sum(), exchange.bounds.iter().sum());
        (answer.status, answer.bound) = match bound {
            _ if bound == objective && status != Status::Unproven => (Status::Optimal, bound),
            _ if bound <= objective && status != Status::Optimal => (status, bound),
            // Only rounding can make the steps disagree with the basis.
            _ => (Status::Unproven, answer.sizes.len()),
        };
        let rows = unless_stopped(algebra.matrix(&exchange.vectors, matrix.columns(), NEVER))?;
        answer.basis = rows.map(|rows| if self.of_nullspace { rows.transposed() } else { rows });
        Ok(BasisAnswer { objective: Some(objective), closest_call: algebra.note_call(None), ..answer })
    }
}

/// A basis on its way to being sparsest.
struct Exchange {
    length: usize,
    /// The subspace is where these forms vanish.
    checks: Vec<Vector>,
    vectors: Vec<Vector>,
    /// For each vector that awaits its step, its dual form.
    forms: Vec<Vector>,
    /// For each form, the fewest nonzeros proven for a vector on which it is not zero.
    bounds: Vec<usize>,
}

impl Exchange {
    /// Starts from the fundamental circuits. Each has a column of its own, whose entry is its dual form.
    fn of_nullspace(matrix: &Matrix, algebra: &Algebra, stop: Stop) -> Result<Self, Halt> {
        let tableau = algebra.tableau(matrix, stop)?;
        let forms = tableau.expansions.iter().map(|(column, _)| vec![(*column, RBig::ONE)]).collect();
        Self::new(matrix.columns(), algebra.rows(matrix, stop)?, tableau.null_vectors(), forms, algebra, stop)
    }

    /// Starts from the sparsest basis among the matrix's own rows and those of its tableau.
    fn of_row_space(matrix: &Matrix, algebra: &Algebra, stop: Stop) -> Result<Self, Halt> {
        let tableau = algebra.tableau(matrix, stop)?;
        let own = algebra.rows(matrix, stop)?.into_iter().map(|row| (row, None));
        let reduced = tableau.rows().into_iter().zip(tableau.basis.iter().copied().map(Some));
        let mut candidates: Vec<(Vector, Option<usize>)> = own.chain(reduced).collect();
        candidates.sort_by_key(|candidate| candidate.0.len());

        // A vector of the row space is known by its entries in the basis columns, where each row of the tableau is a
        // unit vector. So the expansions of those rows in the chosen ones make up the dual forms.
        let rows = algebra.matrix(candidates.iter().map(|candidate| &candidate.0), matrix.columns(), stop)?;
        let choice = algebra.tableau(&rows.select_columns(&tableau.basis).transposed(), stop)?;
        let form = |row: Vector| {
            let terms = row.into_iter().filter_map(|(candidate, value)| Some((candidates[candidate].1?, value)));
            let mut form: Vector = terms.collect();
            form.sort_unstable_by_key(|term| term.0);
            form
        };
        let forms = choice.rows().into_iter().map(form).collect();
        let vectors = choice.basis.iter().map(|&candidate| candidates[candidate].0.clone()).collect();
        Self::new(matrix.columns(), tableau.null_vectors(), vectors, forms, algebra, stop)
    }

    /// Sparse vectors take their steps first: those are short, and so a limit finds most steps done.
    fn new(
        length: usize,
        checks: Vec<Vector>,
        vectors: Vec<Vector>,
        forms: Vec<Vector>,
        algebra: &Algebra,
        stop: Stop,
    ) -> Result<Self, Halt> {
        let mut pairs = Vec::new();
        for (vector, form) in vectors.iter().zip(forms) {
            matroid::Stopped::check(stop)?;
            pairs.push((algebra.normalised(vector), form));
        }
        pairs.sort_by_key(|pair| pair.0.len());
        let (vectors, forms): (Vec<_>, _) = pairs.into_iter().unzip();
        Ok(Self { length, checks, bounds: vec![1; vectors.len()], vectors, forms })
    }

    /// Takes every step, and returns the status of the last one that fell short of a proof.
    fn run(&mut self, algebra: &Algebra, run: &Run) -> Result<Status, Halt> {
        let Some(sparsest) = self.vectors.first() else { return Ok(Status::Optimal) };
        // No vector is sparser than the smallest circuit, which ends many steps before they start.
        let checks = algebra.matrix(&self.checks, self.length, &|| run.should_stop())?;
        let girth = algebra.spark(&checks).start(support(sparsest)).solve(run)?;
        self.bounds.fill(girth.bound.unwrap_or(1));
        let mut status = girth.status;
        for step in 0..self.vectors.len() {
            if !matches!(status, Status::Optimal | Status::GapLimit) {
                break;
            }
            if self.vectors[step].len() > self.bounds[step] {
                status = Some(self.step(step, algebra, run)?).filter(|&own| own != Status::Optimal).unwrap_or(status);
            }
        }
        // The subspace has vectors, so a search that finds none was misled by rounding.
        Ok(if status == Status::Infeasible { Status::Unproven } else { status })
    }

    fn step(&mut self, step: usize, algebra: &Algebra, run: &Run) -> Result<Status, Halt> {
        let (form, later) = self.forms[step..].split_first_mut().expect("each vector has a form");
        let system = algebra.matrix(self.checks.iter().chain([&*form]), self.length, &|| run.should_stop())?;
        let target = Matrix::from_triplets(system.rows(), 1, [(self.checks.len(), 0, 1.0)])?;
        let search = algebra.spark(&system).target(&target).at_least(self.bounds[step]);
        let answer = search.start(support(&self.vectors[step])).solve(run)?;
        self.bounds[step] = answer.bound.unwrap_or(self.bounds[step]);
        let sparser = algebra.solution(&answer).filter(|vector| vector.len() < self.vectors[step].len());
        let Some(vector) = sparser else { return Ok(run.stop_reason().unwrap_or(answer.status)) };
        self.vectors[step] = algebra.normalised(&vector);
        for other in later {
            matroid::Stopped::check(&|| run.should_stop())?;
            let value = algebra.dot(other, &vector);
            if !value.is_zero() {
                *other = algebra.subtract_multiple(other, &value, form);
            }
        }
        Ok(answer.status)
    }
}

fn support(vector: &Vector) -> Vec<usize> {
    vector.iter().map(|term| term.0).collect()
}
