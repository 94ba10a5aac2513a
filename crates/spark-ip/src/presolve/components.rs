//! The connected components of a matroid: the fundamental circuits of any one basis link them.

use matroid::{Oracle, Stop, Stopped};

use super::Block;

/// The components that hold a circuit, or the one that holds the target, each with a circuit.
pub(super) struct Structure {
    /// The elements and the circuit, both ascending and without the target.
    components: Vec<(Vec<usize>, Vec<usize>)>,
}

impl Structure {
    /// `quick` may see dependencies that `oracle` does not, so it is believed only where it removes nothing and
    /// `oracle` confirms its circuit. That is the usual case, and it saves proving a whole tableau.
    pub(super) fn find(
        quick: &dyn Oracle,
        oracle: &dyn Oracle,
        order: &[usize],
        target: Option<usize>,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let mut structure = Self::of(quick, order, target, stop)?;
        if std::ptr::addr_eq(quick, oracle) {
            return Ok(structure);
        }
        if let [(elements, circuit)] = structure.components.as_mut_slice()
            && elements.len() == order.len()
            && let Some(confirmed) = oracle.circuit(circuit, target, stop)?
        {
            *circuit = confirmed;
            return Ok(structure);
        }
        Self::of(oracle, order, target, stop)
    }

    fn of(oracle: &dyn Oracle, order: &[usize], target: Option<usize>, stop: Stop) -> Result<Self, Stopped> {
        let mut span = oracle.span();
        let (mut basis, mut others) = (Vec::new(), Vec::new());
        for &element in order {
            if span.insert(element, stop)? { basis.push(element) } else { others.push(element) }
        }

        let mut partition = Partition::new(oracle.elements());
        let mut circuits = Vec::new();
        let mut pending = target.iter().chain(&others);
        for &element in pending.by_ref() {
            let Some(mut circuit) = span.expansion(element, stop)? else {
                if Some(element) == target {
                    return Ok(Self { components: Vec::new() });
                }
                // Rounding put an element back outside the span. Without its circuit, nothing may be split off.
                partition.join(order.iter().chain(&target).copied());
                if circuits.is_empty() {
                    circuits.extend(oracle.circuit(order, None, stop)?.map(|circuit| (element, circuit)));
                }
                break;
            };
            partition.join(circuit.iter().copied().chain([element]));
            if target.is_none() {
                circuit.push(element);
            }
            if target.is_none() || Some(element) == target {
                circuit.sort_unstable();
                circuits.push((element, circuit));
            }
            if partition.size(element) > basis.len().max(1) && partition.all_joined(element, &basis) {
                break;
            }
        }
        // The basis is in one component, so whatever it spans can be too.
        partition.join(pending.chain(basis.first()).copied());

        circuits.sort_by_key(|(_, circuit)| circuit.len());
        let mut elements = order.to_vec();
        elements.sort_unstable();
        let mut groups = vec![Vec::new(); oracle.elements()];
        elements.into_iter().for_each(|element| groups[partition.root(element)].push(element));
        let take_group = |(element, circuit)| (std::mem::take(&mut groups[partition.root(element)]), circuit);
        let components = circuits.into_iter().map(take_group);
        Ok(Self { components: components.filter(|(group, _)| !group.is_empty() || target.is_some()).collect() })
    }

    /// One block for each component, those with short known circuits first.
    pub(super) fn into_blocks(self, lower_bound: usize) -> Vec<Block> {
        let block = |(elements, circuit): (_, Vec<usize>)| {
            let lower_bound = lower_bound.min(circuit.len());
            Block::new(elements, circuit, lower_bound)
        };
        self.components.into_iter().map(block).collect()
    }
}

/// Disjoint sets of `0..n`.
pub(super) struct Partition {
    parent: Vec<usize>,
    size: Vec<usize>,
}

impl Partition {
    pub(super) fn new(elements: usize) -> Self {
        Self { parent: (0..elements).collect(), size: vec![1; elements] }
    }

    fn root(&mut self, mut element: usize) -> usize {
        while self.parent[element] != element {
            self.parent[element] = self.parent[self.parent[element]];
            element = self.parent[element];
        }
        element
    }

    fn size(&mut self, element: usize) -> usize {
        let root = self.root(element);
        self.size[root]
    }

    fn all_joined(&mut self, element: usize, others: &[usize]) -> bool {
        others.iter().all(|&other| self.root(other) == self.root(element))
    }

    /// Merges the sets of all these elements.
    pub(super) fn join(&mut self, mut elements: impl Iterator<Item = usize>) {
        let Some(first) = elements.next() else { return };
        for element in elements {
            let (a, b) = (self.root(first), self.root(element));
            if a != b {
                let (small, large) = if self.size[a] < self.size[b] { (a, b) } else { (b, a) };
                self.parent[small] = large;
                self.size[large] += self.size[small];
            }
        }
    }

    /// These elements, grouped by set in order of first appearance.
    pub(super) fn groups(&mut self, elements: &[usize]) -> Vec<Vec<usize>> {
        let mut groups: Vec<Vec<usize>> = Vec::new();
        let mut index = vec![None; self.parent.len()];
        for &element in elements {
            let group = *index[self.root(element)].get_or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(element);
        }
        groups
    }
}
