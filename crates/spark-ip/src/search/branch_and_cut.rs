//! The searches on the linear relaxation: Spark-IP, Spark-MIP and the compact baseline.

use std::borrow::Cow;

use bnc_engine::{Component, Outcome, Row, Search};
use matroid::{Exact, Float, Girth, Oracle, Prime, Span, Stopped, Vectors};
use primal_heuristics::{
    DIVING, Diving, GREEDY_CIRCUIT, GreedyCircuit, L1_CIRCUIT, L1Circuit, RANDOM_BASIS, ROUNDING, RandomBasis, Rounding,
};
use propagators::{LINEAR_BOUNDS, LinearBounds, MATROID_RULES, MatroidRules};
use separators::{COVERING, CYCLE, Covering, Cycle, LOCAL_COVERING, LOCAL_CYCLE};

use super::{Task, compact};
use crate::spark::Halt;
use crate::{Columns, Formulation};

/// Exact columns on a basis of their rows, where a column that needs a whole basis is dependent without a proof.
/// The dropped rows stay as covectors.
struct FullRank<'a> {
    columns: Exact,
    whole: &'a Exact,
}

impl Oracle for FullRank<'_> {
    fn elements(&self) -> usize {
        self.columns.elements()
    }

    fn span(&self) -> Box<dyn Span + '_> {
        self.columns.span()
    }

    fn known_covectors(&self) -> Vec<Vec<usize>> {
        self.whole.known_covectors()
    }
}

impl Task<'_, '_> {
    pub(super) fn branch_and_cut(&self) -> Result<Outcome, Halt> {
        let stop = || self.run.should_stop();
        let formulation = self.spark.formulation;
        let (floats, residues, full_rank) = (self.floats()?, self.residues()?, self.full_rank()?);
        let oracle = full_rank.as_ref().map_or(self.problem.girth.oracle(), |reduced| reduced as &dyn Oracle);
        let girth = Girth::new(oracle, self.problem.girth.target().is_some());

        let mut model = self.support_model();
        let with_values = floats.as_deref().filter(|_| formulation != Formulation::Ip);
        if let Some(vectors) = with_values {
            compact::extend(&mut model, vectors, self.residual_of_circuits(), &stop)?;
        } else {
            model.add_implied_row(Row::at_least((0..girth.columns()).map(|j| (j, 1.0)), self.brief.lower_bound as f64));
        }

        let mut search = self.search(model, None);
        search.add_propagator(LINEAR_BOUNDS, LinearBounds::new());
        search.add_heuristic(ROUNDING, Rounding::new()).add_heuristic(DIVING, Diving::new());
        if formulation != Formulation::Compact {
            self.add_matroid_components(&mut search, girth);
            // Heuristics need no proof of each dependence, as the handler confirms what they submit.
            let quick = residues.as_ref().map_or(girth, |vectors| Girth::new(vectors, girth.target().is_some()));
            search.add_heuristic(GREEDY_CIRCUIT, GreedyCircuit::new(quick));
            search.add_heuristic(RANDOM_BASIS, RandomBasis::new(quick));
            if let Some(vectors) = floats.as_deref() {
                search.add_heuristic(L1_CIRCUIT, L1Circuit::new(quick, vectors));
            }
        }
        self.finish(search, &|point, circuit| {
            // After a stop the search takes no step that could be audited.
            with_values.iter().for_each(|vectors| _ = compact::complete(point, vectors, circuit, &stop));
        })
    }

    fn add_matroid_components<'t>(&self, search: &mut Search<'t>, girth: Girth<'t>) {
        // Below the root a local cut is at least as strong as the global one, for the same work.
        let unless = |local: Component, global: Component| match self.run.settings().is_enabled(&local) {
            true => global.frequency(0),
            false => global,
        };
        search.add_separator(unless(LOCAL_COVERING, COVERING), Covering::global(girth));
        search.add_separator(unless(LOCAL_CYCLE, CYCLE), Cycle::global(girth));
        search.add_separator(LOCAL_COVERING, Covering::local(girth));
        search.add_separator(LOCAL_CYCLE, Cycle::local(girth));
        search.add_propagator(MATROID_RULES, MatroidRules::new(girth));
    }

    /// The equilibrated entries, unless the input is a bare matroid.
    fn floats(&self) -> Result<Option<Cow<'_, Vectors<Float>>>, Stopped> {
        if let Some(Columns::Float(vectors)) = self.problem.data {
            return Ok(Some(Cow::Borrowed(vectors)));
        }
        let vectors =
            self.problem.matrix().map(|matrix| Vectors::float(&matrix, Float::default(), &|| self.run.should_stop()));
        Ok(vectors.transpose()?.map(Cow::Owned))
    }

    /// How far from zero a circuit's null vector can leave a row of [`Self::floats`], besides rounding. A subnormal
    /// `f64` keeps too few digits of an exact entry, so with one of these the rows must bind nothing.
    fn residual_of_circuits(&self) -> f64 {
        if let Some(Columns::Float(vectors)) = self.problem.data {
            return vectors.field().tolerance();
        }
        let Some(matrix) = self.problem.matrix() else { return 0.0 };
        let has_subnormal = (0..matrix.columns()).flat_map(|j| matrix.column(j)).any(|(_, value)| value.is_subnormal());
        if has_subnormal { matrix.columns() as f64 } else { 0.0 }
    }

    fn residues(&self) -> Result<Option<Vectors<Prime>>, Stopped> {
        let Some(Columns::Exact(exact)) = self.problem.data else { return Ok(None) };
        exact.modulo(Prime::first(), &|| self.run.should_stop()).map(Some)
    }

    fn full_rank(&self) -> Result<Option<FullRank<'_>>, Stopped> {
        let Some(Columns::Exact(whole)) = self.problem.data else { return Ok(None) };
        let stop = || self.run.should_stop();
        let elements: Vec<usize> = (0..whole.columns()).collect();
        let rows = whole.independent_rows(&elements, &stop)?;
        let columns = (rows.len() < whole.rows()).then(|| whole.select(&rows, &elements, &stop)).transpose()?;
        Ok(columns.map(|columns| FullRank { columns, whole }))
    }
}
