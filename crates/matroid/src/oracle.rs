//! A matroid, as engine components see it: sets of elements, and no numbers.

use crate::{Stop, Stopped};

/// An independent set that grows one element at a time. It starts empty.
pub trait Span {
    /// Adds an element and returns true, or returns false if the members span it.
    fn insert(&mut self, element: usize, stop: Stop) -> Result<bool, Stopped>;

    /// The members that form a circuit with an element outside the set, or `None` if they do not span it.
    fn expansion(&mut self, element: usize, stop: Stop) -> Result<Option<Vec<usize>>, Stopped>;
}

/// A matroid on the elements `0..elements()`.
///
/// An `order` argument lists distinct elements, the preferred ones first. The answer concerns the matroid restricted to
/// them.
pub trait Oracle: Sync {
    /// The size of the ground set.
    fn elements(&self) -> usize;

    /// The empty independent set.
    fn span(&self) -> Box<dyn Span + '_>;

    /// Supports of covectors that are known without elimination: for a matrix, its rows.
    fn known_covectors(&self) -> Vec<Vec<usize>> {
        Vec::new()
    }

    /// The greedy basis: each element that the earlier ones do not span.
    fn basis(&self, order: &[usize], stop: Stop) -> Result<Vec<usize>, Stopped> {
        let mut span = self.span();
        let mut basis = Vec::new();
        for &element in order {
            if span.insert(element, stop)? {
                basis.push(element);
            }
        }
        Ok(basis)
    }

    /// The rank of a set.
    fn rank(&self, set: &[usize], stop: Stop) -> Result<usize, Stopped> {
        Ok(self.basis(set, stop)?.len())
    }

    /// A circuit within `order`, ascending: the first to close, or with a target the one through the target and the
    /// greedy basis. The target must not be in `order`, and is left out of the answer.
    fn circuit(&self, order: &[usize], target: Option<usize>, stop: Stop) -> Result<Option<Vec<usize>>, Stopped> {
        let mut span = self.span();
        let mut circuit = None;
        for (position, &element) in order.iter().enumerate() {
            let is_spanned = !span.insert(element, stop)?;
            circuit = match target {
                None if is_spanned => span.expansion(element, stop)?.map(|members| [members, vec![element]].concat()),
                // An early end needs only an occasional look, as later members never change the target's expansion.
                Some(target) if position.is_power_of_two() && position >= 64 => span.expansion(target, stop)?,
                _ => None,
            };
            if circuit.is_some() {
                break;
            }
        }
        if let (None, Some(target)) = (&circuit, target) {
            circuit = span.expansion(target, stop)?;
        }
        circuit.iter_mut().for_each(|circuit| circuit.sort_unstable());
        Ok(circuit)
    }

    /// The greedy basis with all its fundamental circuits.
    fn tableau(&self, order: &[usize], stop: Stop) -> Result<Tableau, Stopped> {
        let mut span = self.span();
        let mut tableau = Tableau { basis: Vec::new(), expansions: Vec::new(), elements: self.elements() };
        for &element in order {
            if let Some(members) = span.expansion(element, stop)? {
                tableau.expansions.push((element, members));
            } else {
                span.insert(element, stop)?;
                tableau.basis.push(element);
            }
        }
        Ok(tableau)
    }
}

/// The nonzero pattern of B⁻¹A for a basis B.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tableau {
    basis: Vec<usize>,
    expansions: Vec<(usize, Vec<usize>)>,
    elements: usize,
}

impl Tableau {
    /// The basis, in the order of preference.
    pub fn basis(&self) -> &[usize] {
        &self.basis
    }

    /// The columns: each element outside the basis, in the order of preference, with the basis elements that complete
    /// its fundamental circuit.
    pub fn expansions(&self) -> &[(usize, Vec<usize>)] {
        &self.expansions
    }

    /// The rows: for each basis element the support of its fundamental covector, with that element first.
    pub fn covectors(&self) -> Vec<Vec<usize>> {
        let mut position = vec![0; self.elements];
        self.basis.iter().enumerate().for_each(|(row, &member)| position[member] = row);
        let mut covectors: Vec<Vec<usize>> = self.basis.iter().map(|&member| vec![member]).collect();
        for (element, members) in &self.expansions {
            members.iter().for_each(|&member| covectors[position[member]].push(*element));
        }
        covectors
    }
}
