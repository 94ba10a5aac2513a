//! The units in flat arrays, since every node of wide data reads all of them.

use problem_data::Unit;

/// What is selected or not: columns, or groups of them.
pub(crate) struct Units {
    /// Where each unit's columns begin, and where the last unit's end.
    starts: Vec<usize>,
    columns: Vec<usize>,
    pub(crate) weights: Vec<f64>,
    pub(crate) required: Vec<bool>,
}

impl Units {
    /// Selecting more never fits worse, so a unit that weighs nothing is made required.
    pub(crate) fn new(units: impl IntoIterator<Item = Unit>) -> Self {
        let mut flat = Self::empty();
        units.into_iter().for_each(|unit| flat.push(&unit.columns, unit.weight, unit.required || unit.weight == 0.0));
        flat
    }

    fn empty() -> Self {
        Self { starts: vec![0], columns: Vec::new(), weights: Vec::new(), required: Vec::new() }
    }

    fn push(&mut self, columns: &[usize], weight: f64, required: bool) {
        self.columns.extend_from_slice(columns);
        self.starts.push(self.columns.len());
        self.weights.push(weight);
        self.required.push(required);
    }

    /// The required units and those that pass the test, numbered afresh.
    pub(crate) fn filtered(&self, keep: impl Fn(usize) -> bool) -> Self {
        let mut kept = Self::empty();
        for unit in (0..self.len()).filter(|&unit| self.required[unit] || keep(unit)) {
            kept.push(self.columns(unit), self.weights[unit], self.required[unit]);
        }
        kept
    }

    pub(crate) fn len(&self) -> usize {
        self.weights.len()
    }

    #[inline]
    pub(crate) fn columns(&self, unit: usize) -> &[usize] {
        &self.columns[self.starts[unit]..self.starts[unit + 1]]
    }

    /// The columns of all units. Without groups, entry `u` is the column of unit `u`.
    pub(crate) fn all_columns(&self) -> &[usize] {
        &self.columns
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.columns.len() > self.len()
    }

    pub(crate) fn total_weight(&self) -> f64 {
        self.weights.iter().fold(0.0, |sum, weight| sum + weight)
    }
}
