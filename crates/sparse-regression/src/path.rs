//! The best selection of each size, as the state of one search.
//!
//! To the engine the whole table is one solution, whose objective is the sum of its losses. It travels in
//! extra variables, so checkpoints hold it: for each size the loss, then the units as bits.

use crate::threshold::whole_size;

/// The bits that one variable holds exactly.
const BITS: usize = 48;

/// The loss and the units of the best selection of at most each size.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    units: usize,
    /// The least size that holds the required units.
    pub(crate) first: usize,
    /// Indexed by size. The loss is infinite until a selection is known.
    pub(crate) best: Vec<(f64, Vec<usize>)>,
}

impl Table {
    pub(crate) fn new(units: usize, first: usize, last: usize) -> Self {
        Self { units, first, best: vec![(f64::INFINITY, Vec::new()); last + 1] }
    }

    /// Enters a selection for every size that admits it and that it improves. False if there is none.
    pub(crate) fn enter(&mut self, weight: f64, loss: f64, units: &[usize]) -> bool {
        let admitting = self.best.iter_mut().skip(whole_size(weight).max(self.first));
        admitting.filter(|entry| loss < entry.0).map(|entry| *entry = (loss, units.to_vec())).count() > 0
    }

    fn words(&self) -> usize {
        1 + self.units.div_ceil(BITS)
    }

    /// The engine's variables after the one for each unit.
    pub(crate) fn variables(&self) -> usize {
        (self.best.len() - self.first) * self.words()
    }

    /// The table as a solution: its values and its objective. The units are those of the largest size.
    pub(crate) fn encode(&self) -> (Vec<f64>, f64) {
        let mut values = vec![0.0; self.units + self.variables()];
        let (largest, records) = values.split_at_mut(self.units);
        self.best[self.best.len() - 1].1.iter().for_each(|&unit| largest[unit] = 1.0);
        for ((loss, units), record) in self.best[self.first..].iter().zip(records.chunks_mut(self.words())) {
            record[0] = *loss;
            units.iter().for_each(|unit| record[1 + unit / BITS] += (1u64 << (unit % BITS)) as f64);
        }
        (values, self.best[self.first..].iter().map(|entry| entry.0).sum())
    }

    /// Enters everything from an encoded table.
    pub(crate) fn absorb(&mut self, values: &[f64]) {
        for (size, record) in (self.first..).zip(values[self.units..].chunks(self.words())) {
            let is_set = |unit: &usize| record[1 + unit / BITS] as u64 >> (unit % BITS) & 1 == 1;
            self.enter(size as f64, record[0], &(0..self.units).filter(is_set).collect::<Vec<_>>());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn absorbing_keeps_the_better_of_each_size() {
        let mut tables = [Table::new(100, 1, 3), Table::new(100, 1, 3)];
        tables[0].enter(1.0, 9.0, &[47]);
        tables[0].enter(3.0, 2.0, &[0, 48, 99]);
        tables[1].enter(1.0, 10.0, &[5]);
        tables[1].enter(1.5, 4.0, &[5, 96]);
        let (values, objective) = tables[0].encode();
        assert_eq!(objective, 20.0);
        tables[1].absorb(&values);
        assert_eq!(tables[1].best[1..], [(9.0, vec![47]), (4.0, vec![5, 96]), (2.0, vec![0, 48, 99])]);
    }
}
