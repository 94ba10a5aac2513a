//! The tree of groups.
//!
//! A node has some columns left, and room for `size` more circuit members among them. It takes the last few as a
//! group. Either the circuit misses the group, which is then dropped. Or it meets the group, which is then eliminated
//! *whole*, leaving room for one member fewer: the rest of the circuit is still dependent modulo the group, whichever of
//! the group's columns it holds. With room for two, the rest is a zero vector or a parallel pair.
//!
//! Each set of columns thus follows one path, and if it is dependent the path has a *hit* where its last column joins.
//!
//! Nodes also have *positions*, which never fall along the walk and grow roughly with the work done. A range of
//! positions names a part of the tree in any process.

use std::ops::{ControlFlow, Range};

use matroid::Stop;

use crate::arithmetic::{Image, Kernels, Quotient};
use crate::buckets::Buckets;
use crate::plan::{HASHED, elimination_ticks, group_size, hashing_ticks, meeting_share};

/// All positions are below this.
pub(crate) const END: u64 = 1 << 60;

/// A subtree with one group to go and no more columns than this is too small to divide.
const INDIVISIBLE_COLUMNS: usize = 128;

/// The work between two reports to the [`Visitor`].
const REPORTED_TICKS: f64 = 2e5;

/// Follows a walk. Each method may end it.
pub(crate) trait Visitor {
    /// The union of these ranges of the order may be dependent, modulo the eliminated block.
    fn hit(&mut self, groups: &[Range<usize>]) -> ControlFlow<()>;

    /// Counts work. If the walk `can_pause`, ending it now leaves less to do than at its start.
    fn progress(&mut self, ticks: f64, nodes: u64, can_pause: bool) -> ControlFlow<()>;
}

/// The vectors along the current path, and the buffers of a walk.
#[derive(Clone)]
pub(crate) struct Walker<F: Kernels> {
    field: F,
    /// The loaded columns, then those modulo the block, then one quotient for each group met.
    quotients: Vec<F::Quotient>,
    buckets: Buckets,
    path: Vec<Range<usize>>,
}

/// The root of a tree.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tree<'a> {
    /// Columns of the image. Groups are taken from the end.
    pub(crate) order: &'a [usize],
    /// How many of the last columns are eliminated from the start.
    pub(crate) block: usize,
    /// The coordinates, and how many of them stay spare, once the block is eliminated.
    pub(crate) dimensions: usize,
    pub(crate) spare: usize,
    /// The most members that a circuit has outside the block.
    pub(crate) size: usize,
}

impl<F: Kernels> Walker<F> {
    pub(crate) fn new(field: &F) -> Self {
        Self { field: field.clone(), quotients: Vec::new(), buckets: Buckets::default(), path: Vec::new() }
    }

    /// Visits the hits at the positions in `range`. A block that may be dependent is a hit with no groups, at position
    /// 0. If the walk ends early, returns a position before which it is complete.
    pub(crate) fn walk(
        &mut self,
        image: &Image<F>,
        tree: Tree,
        range: Range<u64>,
        visitor: &mut dyn Visitor,
        stop: Stop,
    ) -> ControlFlow<u64> {
        if self.quotients.len() < tree.size + 2 {
            self.quotients.resize(tree.size + 2, F::Quotient::new(&self.field));
        }
        self.path.clear();
        let (loaded, quotients) = self.quotients.split_at_mut(1);
        let (start, columns, dimensions) = (range.start, tree.order.len() - tree.block, tree.dimensions + tree.block);
        loaded[0].load(image, tree.order, dimensions);
        let Ok(suspect) = loaded[0].eliminate(columns, tree.block, &mut quotients[0], stop) else {
            return ControlFlow::Break(start);
        };
        let ticks = (tree.order.len() * dimensions) as f64
            + elimination_ticks(tree.order.len() as f64, dimensions as f64, tree.block as f64, F::EXACT);
        let (buckets, path, spare) = (&mut self.buckets, &mut self.path, tree.spare);
        let mut walk = Walk { buckets, path, visitor, stop, range, spare, position: start, ticks, nodes: 1 };
        let mut descend = || {
            if suspect && start == 0 {
                walk.visitor.hit(&[])?;
            }
            walk.descend::<F>(quotients, Node { columns, dimensions: tree.dimensions, size: tree.size }, 0, END - 1)
        };
        let flow = descend();
        // The walk is over, whatever the visitor answers.
        let _ = walk.visitor.progress(walk.ticks, walk.nodes, false);
        flow.map_break(|()| walk.position)
    }
}

#[derive(Clone, Copy, Debug)]
struct Node {
    columns: usize,
    /// The coordinates that are left if all eliminated columns are independent.
    dimensions: usize,
    size: usize,
}

struct Walk<'a> {
    buckets: &'a mut Buckets,
    path: &'a mut Vec<Range<usize>>,
    visitor: &'a mut dyn Visitor,
    stop: Stop<'a>,
    range: Range<u64>,
    spare: usize,
    position: u64,
    /// The work that the visitor has not heard of yet.
    ticks: f64,
    nodes: u64,
}

impl Walk<'_> {
    /// Walks the subtree with the positions `first..=last`, whose vectors are `quotients[0]`.
    fn descend<F: Kernels>(
        &mut self,
        quotients: &mut [F::Quotient],
        node: Node,
        mut first: u64,
        mut last: u64,
    ) -> ControlFlow<()> {
        let Node { mut columns, dimensions, size } = node;
        let Some((vectors, deeper)) = quotients.split_first_mut() else { return ControlFlow::Continue(()) };
        if size <= HASHED {
            return if self.range.contains(&first) { self.scan::<F>(vectors, node) } else { ControlFlow::Continue(()) };
        }
        if size == HASHED + 1 && columns <= INDIVISIBLE_COLUMNS {
            last = first;
        }
        let usable = dimensions.saturating_sub(self.spare);
        while columns > 0 && first < self.range.end {
            let group = group_size(columns, usable, size);
            let middle = match last - first {
                0 => first,
                width => first + width.min((width as f64 * meeting_share(columns, usable, size)) as u64),
            };
            if middle >= self.range.start {
                self.position = self.position.max(first);
                self.count(elimination_ticks(columns as f64, dimensions as f64, group as f64, F::EXACT))?;
                let Ok(suspect) = vectors.eliminate(columns - group, group, &mut deeper[0], self.stop) else {
                    return ControlFlow::Break(());
                };
                self.path.push(columns - group..columns);
                if suspect && first >= self.range.start {
                    self.visitor.hit(self.path)?;
                }
                let child =
                    Node { columns: columns - group, dimensions: dimensions.saturating_sub(group), size: size - 1 };
                if child.columns > 0 {
                    self.descend::<F>(deeper, child, first, middle)?;
                }
                self.path.pop();
            }
            (columns, first) = (columns - group, middle);
        }
        ControlFlow::Continue(())
    }

    fn scan<F: Kernels>(&mut self, vectors: &mut F::Quotient, node: Node) -> ControlFlow<()> {
        self.ticks += hashing_ticks(node.columns as f64, F::EXACT);
        if node.size == 0 {
            return ControlFlow::Continue(());
        }
        vectors.scan(node.columns, node.size == HASHED, self.buckets, &mut |suspects| {
            let depth = self.path.len();
            self.path.extend(suspects.iter().map(|&position| position..position + 1));
            let flow = self.visitor.hit(self.path);
            self.path.truncate(depth);
            flow
        })?;
        ControlFlow::Continue(())
    }

    #[inline]
    fn count(&mut self, ticks: f64) -> ControlFlow<()> {
        self.ticks += ticks;
        self.nodes += 1;
        if self.ticks < REPORTED_TICKS {
            return ControlFlow::Continue(());
        }
        let (ticks, nodes) = (std::mem::take(&mut self.ticks), std::mem::take(&mut self.nodes));
        self.visitor.progress(ticks, nodes, self.position > self.range.start)
    }
}
