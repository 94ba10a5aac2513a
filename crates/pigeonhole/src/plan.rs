//! How large each group of columns is, and what a search will cost.
//!
//! No choice here can make a search wrong: any group sizes cover every support. They only decide its speed. Every
//! formula uses IEEE basic operations alone, so that a plan is the same on every machine.

/// The last levels of a search, which hashing does in one pass.
pub(crate) const HASHED: usize = 2;

/// The shape of the search for circuits of one size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Plan {
    /// The coordinates that the columns are projected to.
    pub(crate) dimensions: usize,
    /// The coordinates that no group uses up. Each makes an accidental dependency rarer, and the tree larger.
    pub(crate) spare: usize,
    /// The predicted work in general position, in ticks of about a nanosecond.
    pub(crate) ticks: f64,
}

impl Plan {
    /// The cheapest plan with at most `rank` coordinates. With many columns, large groups cost more than they save.
    pub(crate) fn cheapest(columns: usize, rank: usize, size: usize, spare: usize, exact: bool) -> Self {
        let plan = |dimensions| Self { dimensions, spare, ticks: ticks(columns, dimensions, size, spare, exact) };
        let fewest = (size.max(HASHED) + spare).min(rank);
        let fewer = std::iter::successors(Some(fewest), |d| Some(d + 1 + d / 16)).take_while(|&d| d < rank);
        fewer.map(plan).fold(plan(rank), |best, other| if other.ticks < best.ticks { other } else { best })
    }
}

/// The size of the next group among `columns`, when `usable` coordinates must last for `size` more circuit members.
///
/// An equal share would leave two coordinates for hashing. Early groups get more, since their size also shortens the
/// branch that skips them. The constants fit the sizes that dynamic programming finds best.
#[inline]
pub(crate) fn group_size(columns: usize, usable: usize, size: usize) -> usize {
    let groups = size - HASHED;
    if columns <= usable {
        return columns;
    }
    if usable <= size {
        return 1;
    }
    let room = usable - HASHED;
    if groups == 1 {
        return room;
    }
    let bonus = 0.7 * ((groups - 1) * (columns - usable)) as f64 / (groups * columns) as f64;
    ((room as f64 / groups as f64 * (1.0 + bonus) + 0.7) as usize).min(room + 1 - groups)
}

/// The share of a subtree's work that lies in the branch where the circuit meets the next group.
pub(crate) fn meeting_share(columns: usize, usable: usize, size: usize) -> f64 {
    let groups = (size - HASHED) as f64 + 0.5;
    groups / (groups + skips(columns, usable, size))
}

fn mean_group(usable: usize, size: usize) -> f64 {
    (usable.max(size) - HASHED) as f64 / (size - HASHED) as f64
}

/// How many groups a path can skip before the remaining columns fit into one.
fn skips(columns: usize, usable: usize, size: usize) -> f64 {
    columns.saturating_sub(usable.max(size)) as f64 / mean_group(usable, size)
}

/// The work of eliminating `group` of `columns` vectors that have `dimensions` coordinates before it.
#[inline]
pub(crate) fn elimination_ticks(columns: f64, dimensions: f64, group: f64, exact: bool) -> f64 {
    let (columns, dimensions) = (columns - group / 2.0, (dimensions - group / 2.0).max(1.0));
    if exact {
        group * (20.0 + 0.6 * dimensions * (columns + group))
    } else {
        group * (25.0 + 0.2 * dimensions * columns)
    }
}

/// The work of finding the parallel pairs among `columns` vectors.
#[inline]
pub(crate) fn hashing_ticks(columns: f64, exact: bool) -> f64 {
    if exact { 40.0 + 12.0 * columns } else { 20.0 + 3.0 * columns }
}

/// The work of a whole tree. With equal groups, C(k + skips, k) nodes have met k groups.
pub(crate) fn ticks(columns: usize, dimensions: usize, size: usize, spare: usize, exact: bool) -> f64 {
    let usable = dimensions.saturating_sub(spare);
    let loading = (columns * dimensions) as f64;
    if size <= HASHED {
        return loading + hashing_ticks(columns as f64, exact);
    }
    if columns <= usable {
        return loading + elimination_ticks(columns as f64, dimensions as f64, columns as f64, exact);
    }
    let (group, skips) = (mean_group(usable, size), skips(columns, usable, size));
    let (mut nodes, mut total, mut remaining) = (1.0, loading, 0.0);
    for met in 1..=size - HASHED {
        let met = met as f64;
        nodes *= (met + skips) / met;
        let left = (dimensions as f64 - (met - 1.0) * group).max(group);
        remaining = left + skips * group / (met + 1.0);
        total += nodes * elimination_ticks(remaining, left, group, exact);
    }
    total + nodes * hashing_ticks(remaining, exact)
}

/// The spare coordinates that a search starts with. In floating point one more tells near misses from parallel pairs.
pub(crate) fn least_spare(exact: bool) -> usize {
    usize::from(!exact)
}

/// The most coordinates worth projecting to. Wider matrices only allow small circuits, which need few.
pub(crate) fn most_dimensions(columns: usize) -> usize {
    ((1 << 19) / columns.max(1)).max(32)
}

/// The predicted seconds on one core to prove that no circuit has `size` columns or fewer.
///
/// `columns` counts a target column if there is one, and `size` does not. The prediction assumes that few sets of
/// fewer than `rank` columns are dependent, as in a dense matrix; on a sparse one it is far too low.
pub fn predicted_seconds(rank: usize, columns: usize, size: usize, has_target: bool, exact: bool) -> f64 {
    let forced = usize::from(has_target);
    let columns = columns.saturating_sub(forced);
    let rank = rank.min(most_dimensions(columns)).saturating_sub(forced);
    let mut total = 0.0;
    for size in 1..=size.min(rank).min(columns) {
        total += Plan::cheapest(columns, rank, size, least_spare(exact), exact).ticks * 1e-9;
        if total > 1e15 {
            return f64::INFINITY;
        }
    }
    total
}
