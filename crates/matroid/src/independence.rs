//! Any matroid, from a test for independence.

use crate::{Oracle, Span, Stop, Stopped};

/// The [`Oracle`] of the matroid whose independent sets a function recognises.
///
/// The function gets distinct elements in any order. It must describe a matroid: subsets of independent sets are
/// independent, and a smaller independent set can always be extended from a larger one.
#[derive(Clone, Debug)]
pub struct Independence<T> {
    elements: usize,
    is_independent: T,
}

impl<T: Fn(&[usize]) -> bool + Sync> Independence<T> {
    /// The matroid on `0..elements`.
    pub fn new(elements: usize, is_independent: T) -> Self {
        Self { elements, is_independent }
    }
}

impl<T: Fn(&[usize]) -> bool + Sync> Oracle for Independence<T> {
    fn elements(&self) -> usize {
        self.elements
    }

    fn span(&self) -> Box<dyn Span + '_> {
        Box::new(TestedSpan { is_independent: &self.is_independent, members: Vec::new() })
    }
}

struct TestedSpan<'a> {
    is_independent: &'a dyn Fn(&[usize]) -> bool,
    members: Vec<usize>,
}

impl TestedSpan<'_> {
    /// Whether the members outside `skipped` are independent together with `element`.
    fn test(&self, element: usize, skipped: std::ops::Range<usize>, stop: Stop) -> Result<bool, Stopped> {
        Stopped::check(stop)?;
        let set = [&self.members[..skipped.start], &self.members[skipped.end..], &[element]].concat();
        Ok((self.is_independent)(&set))
    }
}

impl Span for TestedSpan<'_> {
    fn insert(&mut self, element: usize, stop: Stop) -> Result<bool, Stopped> {
        let independent = self.test(element, 0..0, stop)?;
        self.members.extend(independent.then_some(element));
        Ok(independent)
    }

    /// The members and the element hold one circuit, so dropping some members restores independence exactly if the
    /// circuit meets them. Bisection finds a short circuit with few tests.
    fn expansion(&mut self, element: usize, stop: Stop) -> Result<Option<Vec<usize>>, Stopped> {
        if self.test(element, 0..0, stop)? {
            return Ok(None);
        }
        let mut expansion = Vec::new();
        let mut ranges = vec![(0, self.members.len())];
        while let Some((start, end)) = ranges.pop() {
            if start < end && self.test(element, start..end, stop)? {
                match end - start {
                    1 => expansion.push(self.members[start]),
                    _ => ranges.extend([(start.midpoint(end), end), (start, start.midpoint(end))]),
                }
            }
        }
        Ok(Some(expansion))
    }
}
