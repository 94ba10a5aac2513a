//! `ellzero recover`: the sparsest solution of Ax = b.

use std::path::PathBuf;

use bnc_engine::{Component, Preset, Status};
use formats::NamedMatrix;
use sparse_recovery::{Arithmetic, BigM, Method, Recovery, rounded_fit};

use super::approximate::{self, Approximation, Choice};
use super::arithmetic::{ArithmeticOptions, TieOptions, describe};
use super::constrained::{self, ConstrainedOptions};
use super::noisy_recovery::{self, NoiseOptions};
use crate::restrictions::RestrictionOptions;
use crate::shell::{Answer, Failure, InputOptions, Job, SolveOptions, Solver, console, text};

/// Find the solution of Ax = b with the fewest nonzeros, and prove that none has fewer
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  ellzero recover instances/wran.alist instances/wran-k30-b.mtx\n  \
    ellzero recover A.csv b.csv --unique --certificate x.proof\n  ellzero recover A.csv b.csv --delta 0.1")]
pub(crate) struct Arguments {
    /// The matrix
    #[arg(value_name = "A")]
    matrix: PathBuf,
    /// The right-hand side, as a column or a row
    #[arg(value_name = "b")]
    target: PathBuf,
    /// Allow an error Ax - b of this size
    #[arg(long, value_name = "D", default_value = "0", value_parser = text::parse_nonnegative, allow_negative_numbers = true)]
    delta: f64,
    #[command(flatten)]
    constrained: ConstrainedOptions,
    /// How the lower bound is proven, or a heuristic that proves nothing
    #[arg(long, default_value = "auto", value_parser = Choice::<MethodName>::parser())]
    method: Choice<MethodName>,
    /// The model; --big-m implies big-m [default: circuit]
    #[arg(long, value_enum)]
    model: Option<ModelName>,
    /// The limit on |x| in the big-m model
    #[arg(long, value_name = "M", value_parser = text::parse_positive, required_if_eq("model", "big-m"))]
    big_m: Option<f64>,
    /// Search on to decide whether the solution is the only sparsest one
    #[arg(long)]
    unique: bool,
    #[command(flatten)]
    ties: TieOptions,
    /// Write a proof of the answer, for `ellzero verify`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    arithmetic: ArithmeticOptions,
    #[command(flatten)]
    noise: NoiseOptions,
    #[command(flatten)]
    restrictions: RestrictionOptions,
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    solve: SolveOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MethodName {
    /// Chosen from the matrix's density and the predicted time
    Auto,
    /// Branch-and-cut with value classes, for sparse matrices
    Classes,
    /// Circuit growth from b
    Growth,
    /// Pigeonhole blocks, for dense matrices
    Pigeonhole,
    /// Branch-and-cut with covering and cycle cuts alone
    Lp,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ModelName {
    /// The smallest circuit of (A, b) through b, with no limit on x
    Circuit,
    /// The textbook MIP with |x| <= M, as a baseline
    BigM,
}

impl Solver for Arguments {
    fn options(&self) -> &SolveOptions {
        &self.solve
    }

    fn components() -> Vec<Component> {
        [sparse_recovery::components(), noisy_recovery::components(), constrained::components()].concat()
    }

    fn presets() -> Vec<Preset> {
        sparse_recovery::presets()
    }

    fn solve(&self, job: &Job) -> Result<Answer, Failure> {
        if let Choice::Heuristic(method) = self.method {
            return self.approximate(job, method);
        }
        self.check_options()?;
        let (a, b) = job.system(&self.matrix, &self.target, &self.input)?;
        if let Some(limit) = self.big_m {
            return self.solve_big_m(job, &a, &b, limit);
        }
        if self.is_plain() {
            return self.solve_plain(job, &a, &b);
        }
        if self.is_constrained() {
            return self.constrained.solve(job, &a, &b, self.delta, &self.restrictions, &self.arithmetic, &self.ties);
        }
        let names = a.column_names.as_deref();
        let restrictions = self.restrictions.read(job, a.matrix.columns(), names)?;
        let tolerance = self.arithmetic.tolerance;
        noisy_recovery::solve(job, &a.matrix, &b.matrix, names, self.delta, &self.noise, restrictions, tolerance)
    }
}

impl Arguments {
    /// Whether the problem is Ax = b and nothing more.
    fn is_plain(&self) -> bool {
        self.delta == 0.0 && self.noise.is_empty() && !self.is_constrained()
    }

    /// Whether it is neither that nor a least-squares problem.
    fn is_constrained(&self) -> bool {
        let is_restricted_fit = self.delta == 0.0 && self.noise.is_empty() && !self.restrictions.is_empty();
        is_restricted_fit || self.constrained.applies(self.delta)
    }

    /// An option that the chosen problem or model would ignore is refused.
    fn check_options(&self) -> Result<(), Failure> {
        if self.is_constrained() && !self.noise.is_empty() {
            return Err(Failure::usage("--ridge and --intercept need --norm 2, and no --analysis"));
        }
        let is_noisy = !self.is_plain() && !self.is_constrained();
        let (is_big_m, is_other) = (self.big_m.is_some(), self.big_m.is_some() || !self.is_plain());
        let refusals = [
            ("--big-m", is_big_m && (!self.is_plain() || self.model == Some(ModelName::Circuit))),
            ("--method", is_other && self.method != Choice::Exact(MethodName::Auto)),
            ("--unique", is_other && self.unique),
            ("--certificate", is_other && self.certificate.is_some()),
            ("--all", (is_big_m || is_noisy) && self.ties.most().is_some()),
            ("--arithmetic exact", (is_big_m || is_noisy) && self.arithmetic.arithmetic() == Arithmetic::Exact),
        ];
        match refusals.iter().find(|(_, is_refused)| *is_refused) {
            Some(("--big-m", _)) => {
                Err(Failure::usage("--big-m needs --model big-m, and Ax = b with no other option on x"))
            }
            Some((option, _)) => Err(Failure::usage(format!("{option} needs plain Ax = b and the default model"))),
            None => Ok(()),
        }
    }

    fn approximate(&self, job: &Job, method: sparse_approximation::Method) -> Result<Answer, Failure> {
        approximate::refuse(
            method,
            &[
                (self.big_m.is_some(), "--big-m"),
                (self.unique, "--unique"),
                (self.certificate.is_some(), "--certificate"),
                (self.ties.most().is_some(), "--all"),
                (self.arithmetic.arithmetic() == Arithmetic::Exact, "--arithmetic exact"),
                (self.arithmetic.tolerance.is_some(), "--tolerance, only --delta"),
                (!self.restrictions.is_empty(), approximate::RESTRICTIONS),
                (self.is_constrained(), "--analysis or a --norm other than 2"),
            ],
        )?;
        let (a, b) = job.system(&self.matrix, &self.target, &self.input)?;
        let (names, noise) = (a.column_names.as_deref(), &self.noise);
        Approximation { job, a: &a.matrix, b: &b.matrix, names, noise, method }
            .solve(sparse_approximation::Goal::Within(self.delta))
    }

    fn solve_plain(&self, job: &Job, a: &NamedMatrix, b: &NamedMatrix) -> Result<Answer, Failure> {
        let method = match self.method {
            Choice::Exact(MethodName::Auto) | Choice::Heuristic(_) => Method::Auto,
            Choice::Exact(MethodName::Classes) => Method::Classes,
            Choice::Exact(MethodName::Growth) => Method::Growth,
            Choice::Exact(MethodName::Pigeonhole) => Method::Pigeonhole,
            Choice::Exact(MethodName::Lp) => Method::Lp,
        };
        let (arithmetic, tolerance) = (self.arithmetic.arithmetic(), self.arithmetic.tolerance);
        let recovery = Recovery::new(&a.matrix, &b.matrix).method(method).arithmetic(arithmetic);
        let recovery = tolerance.into_iter().fold(recovery, Recovery::tolerance);
        let recovery = self.ties.most().into_iter().fold(recovery, Recovery::all);
        let recovery = self.certificate.iter().fold(recovery, Recovery::certificate);
        let recovery = if self.unique { recovery.unique() } else { recovery };

        let tolerance = arithmetic.tolerance_for(tolerance, &[&a.matrix, &b.matrix], self.certificate.is_some());
        let hint = rounded_fit(&a.matrix, &b.matrix, tolerance, job.run()).map(|fit| {
            format!(
                "an x with only {} fits to the {} digits of the files, but no closer. \
                 If A or b is rounded, use --tolerance {:e}",
                text::count(fit.support.len(), "nonzero"),
                fit.digits,
                fit.tolerance
            )
        });
        hint.iter().for_each(console::note);
        let found = recovery.solve(job.run())?;

        let mut answer = describe(&found, a.matrix.columns(), a.column_names.as_deref())
            .field("method", found.method.map(Method::name))
            .field("unique", found.unique)
            .line(meaning(found.status, found.objective, found.bound));
        match found.unique {
            Some(true) => answer = answer.line("it is the only sparsest solution"),
            Some(false) => answer = answer.line("it is not the only sparsest solution"),
            None if found.status == Status::Optimal => {
                answer = answer.line("it is not proven to be the only one; --unique decides that");
            }
            None => {}
        }
        if let Some(residual) = found.residual {
            answer = answer.line(format!("relative residual {}", text::significant(residual, 2)));
        }
        match (&self.certificate, found.certificate_bytes) {
            (Some(_), None) => answer = answer.warning("no certificate was written, as the run stopped too soon"),
            (Some(_), _) => console::note("the certificate comes from a second pass, without presolve or heuristics"),
            _ => {}
        }
        Ok(self.ties.list(hint.into_iter().fold(answer, Answer::warning), &found))
    }

    fn solve_big_m(&self, job: &Job, a: &NamedMatrix, b: &NamedMatrix, limit: f64) -> Result<Answer, Failure> {
        let model = BigM::new(&a.matrix, &b.matrix, limit);
        let found = self.arithmetic.tolerance.into_iter().fold(model, BigM::tolerance).solve(job.run())?;
        let caveat = format!("this holds only for |x| <= {}: a larger x may do better", text::number(limit));
        let mut answer = Answer::new(found.status)
            .objective(found.objective.map(|size| size as f64))
            .bound(found.bound.map(|size| size as f64))
            .tolerance(found.tolerance)
            .field("big_m", limit)
            .line(meaning(found.status, found.objective, found.bound))
            .line(&caveat)
            .warning(caveat);
        if let Some(residual) = found.residual {
            answer = answer.support(&found.support, a.matrix.columns()).values(&found.values);
            answer = answer.names(a.column_names.as_deref()).field("residual", residual);
            answer = answer.line(format!("relative residual {}", text::significant(residual, 2)));
        }
        Ok(answer)
    }
}

fn meaning(status: Status, objective: Option<usize>, bound: Option<usize>) -> String {
    let nonzeros = |size| text::count(size, "nonzero");
    match (status, objective, bound.unwrap_or(0)) {
        (Status::Infeasible, ..) => "Ax = b has no solution".into(),
        (_, Some(size), bound) if size == bound => format!("the sparsest solution has {}", nonzeros(size)),
        (_, Some(size), bound) => {
            format!("the best solution found has {}, and none has fewer than {bound}", nonzeros(size))
        }
        (_, None, bound) => format!("no solution was found, and none has fewer than {}", nonzeros(bound)),
    }
}
