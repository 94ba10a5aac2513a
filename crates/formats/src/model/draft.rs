//! A model under construction, with the conventions that MPS and LP files share.

use std::collections::HashMap;

use problem_data::{Column, LinearModel, Row};

use crate::ModelFile;
use crate::error::{Fault, Parsed, excerpt};

/// Bounds and right-hand sides of this size or more are infinite.
const INFINITE: f64 = 1e20;

pub(super) fn bound_value(value: f64) -> f64 {
    if value.abs() >= INFINITE { f64::INFINITY.copysign(value) } else { value }
}

/// What the file has said about a column.
#[derive(Clone, Copy, Default)]
pub(super) struct Declared {
    pub(super) lower: bool,
    pub(super) upper: bool,
    pub(super) semicontinuous: bool,
}

#[derive(Default)]
pub(super) struct Draft<'a> {
    pub(super) model: LinearModel,
    pub(super) declared: Vec<Declared>,
    pub(super) notes: Vec<String>,
    indices: HashMap<&'a str, usize>,
}

impl<'a> Draft<'a> {
    pub(super) fn find_column(&self, name: &str) -> Option<usize> {
        self.indices.get(name).copied()
    }

    /// The column of this name, which is added if it is new.
    pub(super) fn column(&mut self, name: &'a str) -> usize {
        *self.indices.entry(name).or_insert_with(|| {
            self.declared.push(Declared::default());
            self.model.add_column(Column::new(name))
        })
    }

    pub(super) fn set_lower(&mut self, column: usize, value: f64) {
        self.model.columns[column].lower = bound_value(value);
        self.declared[column].lower = true;
    }

    pub(super) fn set_upper(&mut self, column: usize, value: f64) {
        self.model.columns[column].upper = bound_value(value);
        self.declared[column].upper = true;
    }

    /// Applies `change` to the columns that `applies` picks, and says so in one note.
    pub(super) fn apply_convention(
        &mut self,
        applies: fn(&Column, Declared) -> bool,
        change: fn(&mut Column),
        description: &str,
    ) {
        let columns = self.model.columns.iter_mut().zip(&self.declared);
        let mut affected: Vec<_> = columns.filter(|(column, declared)| applies(column, **declared)).collect();
        affected.iter_mut().for_each(|(column, _)| change(column));
        if let Some((first, _)) = affected.first() {
            let more = if affected.len() > 1 { format!(" and {} more", affected.len() - 1) } else { String::new() };
            self.notes.push(format!("{description}: {}{more}", excerpt(&first.name)));
        }
    }

    pub(super) fn finish(mut self) -> Parsed<ModelFile> {
        for row in &mut self.model.rows {
            let (name, entries) = (std::mem::take(&mut row.name), std::mem::take(&mut row.entries));
            *row = Row::new(name, entries).bounds(bound_value(row.lower), bound_value(row.upper));
        }
        let semicontinuous: Vec<_> = (0..self.declared.len()).filter(|&j| self.declared[j].semicontinuous).collect();
        for &column in &semicontinuous {
            self.add_switch(column)?;
        }
        if !semicontinuous.is_empty() {
            self.notes.push("each semi-continuous variable is modelled by a binary NAME.on and two rows".into());
        }
        self.model.validate()?;
        Ok(ModelFile { model: self.model, notes: self.notes })
    }

    /// A semi-continuous x is 0 or lies in [l, u]: with a binary z that is l z <= x <= u z.
    fn add_switch(&mut self, column: usize) -> Parsed<()> {
        let Column { name, lower, upper, .. } = self.model.columns[column].clone();
        if lower <= 0.0 && 0.0 <= upper {
            return Ok(());
        }
        if !lower.is_finite() || !upper.is_finite() {
            return Err(Fault::new(format!("the semi-continuous variable {} needs finite bounds", excerpt(&name))));
        }
        let switch = self.model.add_column(Column::new(format!("{name}.on")).binary());
        self.model.add_row(Row::new(format!("{name}.lower"), [(column, 1.0), (switch, -lower)]).at_least(0.0));
        self.model.add_row(Row::new(format!("{name}.upper"), [(column, 1.0), (switch, -upper)]).at_most(0.0));
        (self.model.columns[column].lower, self.model.columns[column].upper) = (lower.min(0.0), upper.max(0.0));
        Ok(())
    }
}
