//! Side conditions on a sparse solution: bounds, forced columns, weights and groups.

use std::collections::BTreeMap;

use crate::Error;

/// Side conditions on `x` in a sparse problem. The default is none.
///
/// Sparsity is counted in [`Unit`]s: a unit is a group, or a column when there are no groups. The
/// size of a solution is the total weight of the units that it selects, and `x` is zero outside them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Restrictions {
    nonnegative: bool,
    lower: Option<Vec<f64>>,
    upper: Option<Vec<f64>>,
    forced_in: Vec<usize>,
    forced_out: Vec<usize>,
    weights: Option<Vec<f64>>,
    groups: Option<Vec<usize>>,
}

/// Columns that are selected together.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unit {
    /// Ascending, never empty. A column that can only be zero is left out, unless it is forced in.
    pub columns: Vec<usize>,
    /// What selecting it adds to the size: finite and not negative.
    pub weight: f64,
    /// Whether every solution selects it, because it is forced in or a bound excludes zero.
    pub required: bool,
    /// The label of its group, or its column when there are no groups.
    pub label: usize,
}

/// [`Restrictions`] checked against a number of columns.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ResolvedRestrictions {
    /// The lower bound of each column: minus infinity for none, 0 if the column is forced out.
    pub lower: Vec<f64>,
    /// The upper bound of each column: infinity for none, 0 if the column is forced out.
    pub upper: Vec<f64>,
    /// The units, ascending by label. A column in no unit is zero.
    pub units: Vec<Unit>,
}

impl Restrictions {
    /// No restrictions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Requires `x >= 0`, on top of any lower bounds.
    pub fn nonnegative(mut self, nonnegative: bool) -> Self {
        self.nonnegative = nonnegative;
        self
    }

    /// Lower bounds: one for each column, or one for all. A positive bound makes its column required.
    pub fn lower(mut self, bounds: impl Into<Vec<f64>>) -> Self {
        self.lower = Some(bounds.into());
        self
    }

    /// Upper bounds: one for each column, or one for all. A negative bound makes its column required.
    pub fn upper(mut self, bounds: impl Into<Vec<f64>>) -> Self {
        self.upper = Some(bounds.into());
        self
    }

    /// Selects these columns, and so their groups. They count towards the size even if their value is zero.
    pub fn force_in(mut self, columns: impl IntoIterator<Item = usize>) -> Self {
        self.forced_in.extend(columns);
        self
    }

    /// Holds these columns at zero. The rest of their groups stays available.
    pub fn force_out(mut self, columns: impl IntoIterator<Item = usize>) -> Self {
        self.forced_out.extend(columns);
        self
    }

    /// Weights: one for each column, so that a group weighs the sum of its columns; or one for each
    /// group, ascending by label; or one for all units. Without them every unit weighs 1.
    pub fn weights(mut self, weights: impl Into<Vec<f64>>) -> Self {
        self.weights = Some(weights.into());
        self
    }

    /// A label for each column. Columns with one label form a group.
    pub fn groups(mut self, labels: impl Into<Vec<usize>>) -> Self {
        self.groups = Some(labels.into());
        self
    }

    /// Whether nothing is restricted.
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Whether columns are grouped.
    pub fn has_groups(&self) -> bool {
        self.groups.is_some()
    }

    /// Whether weights are given.
    pub fn has_weights(&self) -> bool {
        self.weights.is_some()
    }

    /// The bounds, and the rest: for problems that bound one vector and count the nonzeros of another.
    pub fn split(self) -> (Self, Self) {
        let bounds = Self { nonnegative: self.nonnegative, lower: self.lower, upper: self.upper, ..Self::default() };
        (bounds, Self { nonnegative: false, lower: None, upper: None, ..self })
    }

    /// Spells the restrictions out for a matrix with this many columns. Fails on wrong lengths, unknown
    /// columns, NaN, negative weights, and conditions on one column that contradict each other.
    pub fn resolve(&self, columns: usize) -> Result<ResolvedRestrictions, Error> {
        let (mut lower, mut upper) = self.bounds(columns)?;
        let forced_in = marks(&self.forced_in, columns)?;
        let forced_out = marks(&self.forced_out, columns)?;
        let mut units = self.units(columns)?;
        for j in (0..columns).filter(|&j| forced_out[j]) {
            if forced_in[j] {
                return Err(Error::Model(format!("column {} is forced both in and out", j + 1)));
            }
            if lower[j] > 0.0 || upper[j] < 0.0 {
                return Err(Error::Model(format!("column {} is forced out, but its bounds exclude 0", j + 1)));
            }
            (lower[j], upper[j]) = (0.0, 0.0);
        }
        for unit in &mut units {
            unit.required = unit.columns.iter().any(|&j| forced_in[j] || lower[j] > 0.0 || upper[j] < 0.0);
            unit.columns.retain(|&j| forced_in[j] || lower[j] != 0.0 || upper[j] != 0.0);
        }
        units.retain(|unit| !unit.columns.is_empty());
        Ok(ResolvedRestrictions { lower, upper, units })
    }

    fn bounds(&self, columns: usize) -> Result<(Vec<f64>, Vec<f64>), Error> {
        let spread = |bounds: &Option<Vec<f64>>, absent: f64, side: &str| match bounds.as_deref() {
            None => Ok(vec![absent; columns]),
            Some(all) if all.iter().any(|&bound| bound.is_nan() || bound == -absent) => {
                Err(Error::Model(format!("{side} bounds must be numbers or {absent}")))
            }
            Some(&[one]) => Ok(vec![one; columns]),
            Some(all) if all.len() == columns => Ok(all.to_vec()),
            Some(all) => Err(Error::Shape(format!("there are {} {side} bounds for {columns} columns", all.len()))),
        };
        let mut lower = spread(&self.lower, f64::NEG_INFINITY, "lower")?;
        let upper = spread(&self.upper, f64::INFINITY, "upper")?;
        if self.nonnegative {
            lower.iter_mut().for_each(|bound| *bound = bound.max(0.0));
        }
        match (0..columns).find(|&j| lower[j] > upper[j]) {
            Some(j) => Err(Error::Model(format!(
                "column {} has the lower bound {} above its upper bound {}",
                j + 1,
                lower[j],
                upper[j]
            ))),
            None => Ok((lower, upper)),
        }
    }

    /// The groups with all their columns and their weights.
    fn units(&self, columns: usize) -> Result<Vec<Unit>, Error> {
        let unit = |label, columns| Unit { columns, weight: 1.0, required: false, label };
        let mut units: Vec<Unit> = match &self.groups {
            None => (0..columns).map(|j| unit(j, vec![j])).collect(),
            Some(labels) if labels.len() == columns => {
                let mut members = BTreeMap::<usize, Vec<usize>>::new();
                labels.iter().enumerate().for_each(|(j, &label)| members.entry(label).or_default().push(j));
                members.into_iter().map(|(label, columns)| unit(label, columns)).collect()
            }
            Some(labels) => {
                return Err(Error::Shape(format!("there are {} group labels for {columns} columns", labels.len())));
            }
        };
        let Some(weights) = &self.weights else { return Ok(units) };
        if let Some(weight) = weights.iter().find(|weight| !(weight.is_finite() && **weight >= 0.0)) {
            return Err(Error::Model(format!("a weight must be finite and not negative, but one is {weight}")));
        }
        let count = units.len();
        if ![columns, count, 1].contains(&weights.len()) {
            let groups = if self.has_groups() { format!(" in {count} groups") } else { String::new() };
            return Err(Error::Shape(format!("there are {} weights for {columns} columns{groups}", weights.len())));
        }
        for (index, unit) in units.iter_mut().enumerate() {
            unit.weight = match weights.len() {
                length if length == columns => unit.columns.iter().map(|&j| weights[j]).sum(),
                length if length == count => weights[index],
                _ => weights[0],
            };
        }
        if !units.iter().map(|unit| unit.weight).sum::<f64>().is_finite() {
            return Err(Error::Model("the weights are too large to be added up".into()));
        }
        Ok(units)
    }
}

fn marks(listed: &[usize], columns: usize) -> Result<Vec<bool>, Error> {
    let mut marks = vec![false; columns];
    for &j in listed {
        let unknown = || Error::Shape(format!("column {} is forced, but there are {columns}", j.saturating_add(1)));
        *marks.get_mut(j).ok_or_else(unknown)? = true;
    }
    Ok(marks)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn summary(restrictions: Restrictions) -> Vec<(Vec<usize>, f64, bool)> {
        let units = restrictions.resolve(4).unwrap().units;
        units.into_iter().map(|unit| (unit.columns, unit.weight, unit.required)).collect()
    }

    #[test]
    fn groups_take_weights_by_column_or_by_label() {
        let grouped = || Restrictions::new().groups([7, 2, 7, 2]);
        assert_eq!(summary(grouped()), [(vec![1, 3], 1.0, false), (vec![0, 2], 1.0, false)]);
        assert_eq!(summary(grouped().weights([5.0, 6.0])), [(vec![1, 3], 5.0, false), (vec![0, 2], 6.0, false)]);
        let by_column = grouped().weights([1.0, 2.0, 4.0, 8.0]).force_out([2]).force_in([3]);
        assert_eq!(summary(by_column), [(vec![1, 3], 10.0, true), (vec![0], 5.0, false)]);
    }

    #[test]
    fn bounds_require_or_remove_a_column() {
        let bounded = Restrictions::new().nonnegative(true).lower([-1.0, 0.5, -1.0, 0.0]).upper([1.0, 1.0, 0.0, 2.0]);
        assert_eq!(bounded.resolve(4).unwrap().lower, [0.0, 0.5, 0.0, 0.0]);
        assert_eq!(summary(bounded), [(vec![0], 1.0, false), (vec![1], 1.0, true), (vec![3], 1.0, false)]);
    }

    #[test]
    fn contradictions_are_named() {
        let none = Restrictions::new;
        for (restrictions, words) in [
            (none().force_in([1]).force_out([1]), "column 2 is forced both in and out"),
            (none().lower([1.0]).force_out([0]), "bounds exclude 0"),
            (none().nonnegative(true).upper([-1.0]), "above its upper bound"),
            (none().force_in([4]), "column 5 is forced, but there are 4"),
            (none().lower([f64::NAN]), "lower bounds must be numbers"),
            (none().upper([1.0, 2.0]), "2 upper bounds for 4 columns"),
            (none().weights([-1.0]), "not negative"),
            (none().groups([0, 0, 1, 1]).weights([1.0; 3]), "3 weights for 4 columns in 2 groups"),
            (none().groups([0]), "1 group labels for 4 columns"),
        ] {
            let message = restrictions.resolve(4).unwrap_err().to_string();
            assert!(message.contains(words), "{message}");
        }
    }
}
