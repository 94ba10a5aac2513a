//! The solver: a first word, the choice of method, and the search.

use std::borrow::Cow;
use std::path::PathBuf;

use bnc_engine::{Model, Outcome, Run, Search, Solution, Status};
use circuit_growth::{CIRCUIT_GROWTH, CircuitGrowth, Columns, NARROW_GROWTH, NarrowGrowth, SYMMETRY};
use matroid::{Stopped, Vectors};
use problem_data::{AsMatrix, Matrix};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use symmetry::Group;

use crate::code::Code;
use crate::components::{BROUWER_ZIMMERMANN, CODE_WORDS, LOW_WEIGHT_WORDS};
use crate::low_weight::LowWeightWords;
use crate::plan::{NEGLIGIBLE_SECONDS, Plan, cyclic_group};
use crate::zimmermann::BrouwerZimmermann;
use crate::{Answer, Error, proof};

/// The effort for the word that the method is chosen by: a predicted time, and for small codes a number of rounds.
const FIRST_WORD_SECONDS: f64 = 2e-3;
const FIRST_WORD_ROUNDS: usize = 200;

/// About how long a node of circuit growth takes.
const SECONDS_PER_GROWTH_NODE: f64 = 5e-7;

/// How the lower bound is proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Circuit growth along the parity checks.
    Growth,
    /// Enumeration of the words with few ones on an information set.
    BrouwerZimmermann,
}

impl Method {
    /// The name in JSON answers.
    pub fn name(self) -> &'static str {
        match self {
            Self::Growth => "growth",
            Self::BrouwerZimmermann => "brouwer-zimmermann",
        }
    }
}

/// A method, ready to search.
pub(crate) enum Prover<'a> {
    Growth(CircuitGrowth<'a>),
    Enumeration(Plan),
}

/// The minimum distance of a binary code. Entries are integers, taken modulo 2. Zero and dependent rows do no harm.
#[derive(Clone)]
pub struct Distance<'a> {
    matrix: &'a dyn AsMatrix,
    is_generator: bool,
    method: Option<Method>,
    most_words: Option<usize>,
    certificate: Option<PathBuf>,
}

impl<'a> Distance<'a> {
    /// The code of the words that are orthogonal to every row of `matrix`.
    pub fn parity_check(matrix: &'a impl AsMatrix) -> Self {
        Self { matrix, is_generator: false, method: None, most_words: None, certificate: None }
    }

    /// The code that the rows of `matrix` span.
    pub fn generator(matrix: &'a impl AsMatrix) -> Self {
        Self { is_generator: true, ..Self::parity_check(matrix) }
    }

    /// Uses this method, and not the one that is predicted to be faster.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method: Some(method), ..self }
    }

    /// Lists the words of least weight, up to `most` of them.
    #[must_use]
    pub fn all(self, most: usize) -> Self {
        Self { most_words: Some(most.max(1)), ..self }
    }

    /// Writes a proof of the distance to this file, for [`certificate::verify`].
    #[must_use]
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    /// Solves. At a limit the answer has the lightest word found and a valid bound.
    pub fn solve(&self, run: &Run) -> Result<Answer, Error> {
        if let Some(path) = &self.certificate {
            certificate::check_writable(path)?;
        }
        let matrix: Cow<Matrix> = self.matrix.as_matrix()?;
        let mut answer = Answer {
            status: Status::Unproven,
            distance: None,
            bound: Some(1),
            words: Vec::new(),
            has_all_words: false,
            dimension: None,
            method: None,
            certificate_bytes: None,
        };
        match self.improve(&mut answer, &matrix, run) {
            Ok(()) => {}
            Err(Ending::Stopped) => answer.status = run.stop_reason().unwrap_or(Status::Unproven),
            Err(Ending::Failed(error)) => return Err(error),
        }
        answer.distance = answer.words.first().map(Vec::len);
        Ok(answer)
    }

    /// Goes through the phases, and keeps `answer` true after each.
    fn improve(&self, answer: &mut Answer, matrix: &Matrix, run: &Run) -> Result<(), Ending> {
        let stop = &|| run.should_stop();
        let bits = Vectors::binary(matrix, stop)?.map_err(Error::from)?;
        let code = if self.is_generator { Code::from_generator(&bits, stop)? } else { Code::from_checks(bits, stop)? };
        answer.dimension = code.form.as_ref().map(|form| form.dimension());

        let mut prover = None;
        if answer.dimension == Some(0) {
            answer.status = Status::Infeasible;
        } else {
            let mut heuristic = code.form.as_ref().map(LowWeightWords::new);
            let word = heuristic.as_mut().and_then(|heuristic| first_word(heuristic, run));
            answer.words.extend(word.clone());
            let bound = word.as_ref().map(|word| word.len() + usize::from(self.most_words.is_some()));
            let prover = prover.insert(self.choose(&code, bound, run)?);
            answer.method = Some(match prover {
                Prover::Growth(_) => Method::Growth,
                Prover::Enumeration(_) => Method::BrouwerZimmermann,
            });
            self.enter(&self.search(&code, prover, word, heuristic, run)?, answer);
        }
        if answer.status == Status::Infeasible {
            (answer.bound, answer.has_all_words) = (None, true);
        }
        if let Some(path) = self.certificate.as_ref().filter(|_| answer.status.is_proven()) {
            let optimum = answer.words.first().map(Vec::as_slice).zip(prover.as_ref());
            answer.certificate_bytes = Some(proof::write(path, matrix, self.is_generator, &code, optimum, run)?);
        }
        Ok(())
    }

    /// The allowed method that is predicted to rule out the weights below `bound` sooner.
    fn choose<'c>(&self, code: &'c Code, bound: Option<usize>, run: &Run) -> Result<Prover<'c>, Ending> {
        let (settings, stop) = (run.settings(), &|| run.should_stop());
        let allows =
            |method, component| self.method.is_none_or(|only| only == method) && settings.is_enabled(component);
        let growth = || CircuitGrowth::new(Columns::binary(&code.checks)).even_sizes(code.divisor > 1);
        let may_grow = allows(Method::Growth, &CIRCUIT_GROWTH);
        let Some(form) = code.form.as_ref().filter(|_| allows(Method::BrouwerZimmermann, &BROUWER_ZIMMERMANN)) else {
            let why = match code.form {
                Some(_) => "a distance needs circuit-growth or brouwer-zimmermann, and the options leave neither",
                None => "this matrix is too large for brouwer-zimmermann, and the options rule out circuit-growth",
            };
            return if may_grow { Ok(Prover::Growth(growth())) } else { Err(Error::NoMethod(why).into()) };
        };
        // Without a first word, the lightest row of the generator matrix still says what to plan for.
        let lightest_row = || (0..form.dimension()).map(|row| form.word(&[row]).len()).min().unwrap_or(1);
        let bound = bound.unwrap_or_else(lightest_row);
        let group = match settings.is_enabled(&SYMMETRY) {
            true => run.measure(&SYMMETRY, |_| cyclic_group(form, stop))?,
            false => Group::trivial(code.length()),
        };
        let plan = Plan::best(form, code.divisor, group, bound, stop)?;
        let bound = bound.min(plan.first_bound_beyond_reach());
        let enumerating = plan.predicted_seconds(bound);
        if may_grow && enumerating > NEGLIGIBLE_SECONDS {
            let growth = growth();
            let growing = growth.predicted_seconds(bound - 1, run)?;
            tracing::debug!(bound, enumerating, growing, "predicted seconds");
            if growing < enumerating {
                return Ok(Prover::Growth(growth));
            }
        }
        Ok(Prover::Enumeration(plan))
    }

    fn search(
        &self,
        code: &Code,
        prover: &Prover,
        word: Option<Vec<usize>>,
        heuristic: Option<LowWeightWords>,
        run: &Run,
    ) -> Result<Outcome, Error> {
        let mut model = Model::new();
        for _ in 0..code.length() {
            model.add_binary(1.0);
        }
        let mut search = Search::new(run, model);
        search.without_lp().lower_bound(1.0).add_constraint_handler(CODE_WORDS, code);
        if let Some(most) = self.most_words {
            // One more tells a full list from one that was cut off.
            search.keep_ties(most.saturating_add(1), code.length());
        }
        if let Some(word) = &word {
            let mut values = vec![0.0; code.length()];
            word.iter().for_each(|&column| values[column] = 1.0);
            search.start_solution(values);
        }
        let seconds_per_node = match prover {
            Prover::Growth(growth) => {
                search.add_subtree_solver(CIRCUIT_GROWTH, growth.clone());
                search.add_heuristic(NARROW_GROWTH, NarrowGrowth::new(growth));
                SECONDS_PER_GROWTH_NODE
            }
            Prover::Enumeration(plan) => {
                // A task names steps, and so means something else under another plan.
                let own: Vec<_> = plan.sets.iter().map(|set| &set.own).collect();
                search.label(format!("{own:?} {:?}", plan.group.generators()));
                search.add_subtree_solver(BROUWER_ZIMMERMANN, BrouwerZimmermann(plan));
                plan.seconds_per_sum(word.map_or(0, |word| word.len()))
            }
        };
        if let Some(mut heuristic) = heuristic {
            heuristic.seconds_per_node = seconds_per_node;
            search.add_heuristic(LOW_WEIGHT_WORDS, heuristic);
        }
        Ok(search.solve()?)
    }

    fn enter(&self, outcome: &Outcome, answer: &mut Answer) {
        answer.status = outcome.status;
        answer.bound = Some(outcome.bound.max(1.0) as usize);
        if !outcome.solutions.is_empty() {
            answer.words = outcome.solutions.iter().map(Solution::support).collect();
        }
        answer.has_all_words =
            outcome.status == Status::Optimal && self.most_words.is_some_and(|most| answer.words.len() <= most);
        answer.words.sort_unstable();
        answer.words.truncate(self.most_words.unwrap_or(1));
    }
}

/// The lightest word of a short run of the heuristic, which repeats exactly for one seed.
fn first_word(heuristic: &mut LowWeightWords, run: &Run) -> Option<Vec<usize>> {
    if !run.settings().is_enabled(&LOW_WEIGHT_WORDS) {
        return None;
    }
    run.measure(&LOW_WEIGHT_WORDS, |effect| {
        let mut random = ChaCha8Rng::seed_from_u64(run.settings().seed);
        let mut best: Option<Vec<usize>> = None;
        for _ in 0..FIRST_WORD_ROUNDS {
            if let Some(word) = heuristic.round(best.as_ref().map_or(usize::MAX, Vec::len), &mut random) {
                best = Some(word);
                effect.solutions += 1;
            }
            if heuristic.seconds >= FIRST_WORD_SECONDS || run.should_stop() {
                break;
            }
        }
        best
    })
}

/// Why the phases end early.
pub(crate) enum Ending {
    Stopped,
    Failed(Error),
}

impl From<Stopped> for Ending {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

impl From<Error> for Ending {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}
