//! The subset search: branch and bound on the fact that fewer columns never fit better.
//!
//! A node is first turned into a [`frame`] by reflections, which are accurate but slow. A [`walk`] then
//! searches it by rank-one updates of a Gram matrix, which are fast, and made safe by a shift of the
//! diagonal. Whatever the walk cannot rule out is fitted from the data, and a part where it has lost too
//! many digits becomes a frame of its own.

mod closure;
mod frame;
mod level;
mod walk;

use frame::{Extent, Frame};
use level::Level;
pub(crate) use walk::{Budget, Open, Progress};
use walk::{CLOSED_DEPTH, Walk, Workspace};

use crate::fit::Fit;
use crate::problem::{Problem, Selection};
use crate::threshold::{Judge, Threshold};

/// The most columns that a Gram matrix is formed for.
const MOST_GRAM_COLUMNS: usize = 6000;

/// The memory that the levels of one walk may take, if there is more than one.
const LEVEL_BYTES: usize = 1 << 28;

/// The deepest walk. The shift that makes it safe grows with this.
const MOST_LEVELS: usize = 48;

/// A walk may do this many times the work of building its frame, whatever the budget.
const WALK_PER_FRAME: u64 = 24;

/// The search and its memory.
#[derive(Clone)]
pub(crate) struct Subsets<'a> {
    problem: &'a Problem<'a>,
    space: Workspace,
}

/// The size of a node, as far as it can be told without arithmetic on columns.
pub(crate) struct Outline {
    /// The weights of the free units, ascending.
    weights: Vec<f64>,
    columns: usize,
    widest: usize,
    /// The most units that a selection of interest can add.
    pub(crate) reach: usize,
}

impl Outline {
    /// `loss` is a lower bound on the loss in the node.
    pub(crate) fn new(problem: &Problem, selection: &Selection, threshold: &Threshold, loss: f64) -> Self {
        let mut weights: Vec<f64> = selection.free.iter().map(|&unit| problem.units.weights[unit]).collect();
        weights.sort_unstable_by(f64::total_cmp);
        let widths = || selection.free.iter().map(|&unit| problem.units.columns(unit).len());
        let mut weight = problem.weight(&selection.chosen);
        let fits = |extra: &&f64| {
            weight += *extra;
            threshold.at(weight) > loss
        };
        let reach = weights.iter().take_while(fits).count();
        Self { weights, columns: widths().sum(), widest: widths().max().unwrap_or(1), reach }
    }

    /// Whether the search multiplies the columns out. Without that it can only branch one column at a time.
    pub(crate) fn has_gram(&self) -> bool {
        self.reach > 1 && self.columns <= MOST_GRAM_COLUMNS
    }

    /// Whether the search is deeper than its closed forms, with too many columns for bounds.
    pub(crate) fn is_blind(&self, problem: &Problem) -> bool {
        self.reach > CLOSED_DEPTH && self.columns > 2 * problem.rows
    }

    /// Roughly how many subsets there are to search.
    pub(crate) fn subsets(&self) -> f64 {
        let units = self.weights.len();
        (0..self.reach.min(units.div_ceil(2)))
            .fold(1.0, |count, taken| count * (units - taken) as f64 / (taken + 1) as f64)
    }

    /// Roughly the work of building the node's frame.
    pub(crate) fn frame_work(&self, problem: &Problem) -> u64 {
        let products = if self.has_gram() { self.columns } else { 0 };
        (self.columns * (problem.rows + 32) * (products / 2 + 16)) as u64
    }
}

impl<'a> Subsets<'a> {
    pub(crate) fn new(problem: &'a Problem<'a>) -> Self {
        Self { problem, space: Workspace::default() }
    }

    /// Searches a node, whose losses are at least `loss`, for about the budget. What is left open is
    /// stated relative to the node, deepest first.
    pub(crate) fn search(&mut self, node: &Selection, loss: f64, judge: &mut dyn Judge, budget: Budget) -> Progress {
        let mut total = Progress::default();
        let mut pending = vec![Open { decisions: Vec::new(), weight: self.problem.weight(&node.chosen), loss }];
        while total.work < budget.work
            && total.nodes < budget.nodes
            && !(self.problem.stop)()
            && let Some(part) = pending.pop()
        {
            let left = Budget { work: budget.work - total.work, nodes: budget.nodes - total.nodes };
            let progress = self.search_frame(node, part, judge, left);
            total.nodes += progress.nodes;
            total.work += progress.work + 1;
            pending.extend(progress.open.into_iter().rev());
        }
        pending.retain(|part| judge.threshold().at(part.weight) > part.loss);
        total.open.extend(pending.into_iter().rev());
        total
    }

    fn search_frame(&mut self, node: &Selection, part: Open, judge: &mut dyn Judge, budget: Budget) -> Progress {
        let problem = self.problem;
        let mut progress = Progress::default();
        if judge.threshold().at(part.weight) <= part.loss {
            return progress;
        }
        let selection = narrowed(node, &part.decisions);
        let outline = Outline::new(problem, &selection, judge.threshold(), part.loss);
        let takes_all = judge.threshold().prefers_all(part.weight + problem.weight(&selection.free));
        let frame_work = outline.frame_work(problem);
        if takes_all || outline.reach == 0 {
            judge.offer(&if takes_all { selection.allowed() } else { selection.chosen });
        } else if let Some(frame) = self.frame(&selection, &outline, judge) {
            // A dependency denies bounds to every set that holds all of it, so a large search first breaks it up.
            let is_worth_splitting = outline.columns <= problem.rows + 8 && outline.subsets() > frame_work as f64 * 4.0;
            let mut lightest = [f64::INFINITY; CLOSED_DEPTH + 2];
            lightest[0] = 0.0;
            (outline.weights.iter().take(CLOSED_DEPTH + 1).enumerate())
                .for_each(|(i, w)| lightest[i + 1] = lightest[i] + w);
            let first = &mut self.space.levels[0];
            first.bound = first.bound.max(frame.scale.to_level(part.loss));
            // Bounds that need a fresh frame, from the box or from a regained full rank, are worth a shorter walk.
            let is_complete = first.has_inverse && !problem.bounded;
            let walk = Walk {
                problem,
                judge,
                space: &mut self.space,
                scale: frame.scale,
                lightest,
                uniform: outline.weights.first() == outline.weights.last(),
                most_levels: most_levels(&outline),
                chosen: selection.chosen,
                trail: part.decisions.clone(),
                budget: Budget {
                    work: (WALK_PER_FRAME * frame_work).max(if is_complete { budget.work } else { 0 }),
                    ..budget
                },
                progress,
            };
            progress = walk.run(frame.entangled.filter(|_| is_worth_splitting));
        }
        progress.work += frame_work;
        // A fit or a frame that was cut short has decided nothing.
        if (problem.stop)() {
            progress.open = vec![part];
        }
        progress
    }

    /// Builds the frame into the first level. `None` if the node is closed already, or the run stops.
    fn frame(&mut self, selection: &Selection, outline: &Outline, judge: &mut dyn Judge) -> Option<Frame> {
        let problem = self.problem;
        let columns = outline.columns;
        let has_gram = outline.has_gram();
        // With ridge, many more columns than rows fit too well to give a bound worth its cost.
        let is_affordable = has_gram && (columns <= 256 || problem.ridge == 0.0 || columns <= 2 * problem.rows);
        let is_shallow =
            outline.reach <= CLOSED_DEPTH && outline.widest == 1 && (256..=problem.rows).contains(&columns);
        let bounds = is_affordable && !is_shallow;
        let has_centre = problem.bounded && bounds && problem.rows * columns * columns.min(problem.rows) < 1 << 30;
        let centre = has_centre.then(|| Fit::of(problem, &selection.allowed())).filter(|fit| fit.converged);
        if centre.as_ref().is_some_and(|fit| fit.loss >= judge.threshold().at(problem.weight(&selection.chosen))) {
            return None;
        }
        let depth = has_gram.then(|| (most_levels(outline) + CLOSED_DEPTH).min(outline.reach) * outline.widest);
        if self.space.levels.is_empty() {
            self.space.levels.push(Level::default());
        }
        Frame::build(problem, selection, centre.as_ref(), Extent { depth, bounds }, &mut self.space.levels[0])
    }
}

fn most_levels(outline: &Outline) -> usize {
    (LEVEL_BYTES / (2 * size_of::<f64>() * outline.columns.pow(2)).max(1)).clamp(1, MOST_LEVELS)
}

fn narrowed(node: &Selection, decisions: &[(usize, bool)]) -> Selection {
    let mut decided: Vec<usize> = decisions.iter().map(|decision| decision.0).collect();
    decided.sort_unstable();
    let added = decisions.iter().filter(|decision| decision.1).map(|decision| decision.0);
    Selection {
        chosen: node.chosen.iter().copied().chain(added).collect(),
        free: node.free.iter().copied().filter(|unit| decided.binary_search(unit).is_err()).collect(),
    }
}
