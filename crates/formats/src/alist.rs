//! The alist reader.
//!
//! An alist gives the numbers of columns and rows, the largest column and row weights, every
//! column's weight, every row's weight, each column's rows, and each row's columns. Zeros pad the
//! lists. The short form has the first two lines and then only the columns' lists.

use problem_data::{Matrix, Number, Triplets};

use crate::error::{Fault, Parsed};
use crate::limits;
use crate::text::{content_lines, integers};

/// A line's number, and the integers on it.
type Line = (usize, Vec<usize>);

/// The lists of the columns, or of the rows.
struct Side<'a> {
    name: &'a str,
    other: &'a str,
    /// The largest index that a list may hold.
    range: usize,
}

pub(crate) fn read(text: &str) -> Parsed<Matrix> {
    let lines = content_lines(text).map(|(number, line)| Ok((number, integers(number, line)?)));
    let lines: Vec<Line> = lines.collect::<Parsed<_>>()?;
    let pair = |index: usize, what: &str| match lines.get(index) {
        Some((_, words)) if words.len() == 2 => Ok((words[0], words[1])),
        Some((number, _)) => Err(Fault::at(*number, format!("an alist has two numbers here: {what}"))),
        None => Err(Fault::new(format!("the alist is truncated before {what}"))),
    };
    let (columns, rows) = pair(0, "the numbers of columns and rows")?;
    let largest = pair(1, "the largest column and row weights")?;
    limits::check_dimensions(rows, columns, text.len())?;
    let body = &lines[2..];
    let column_side = Side { name: "column", other: "row", range: rows };
    let row_side = Side { name: "row", other: "column", range: columns };

    let full = read_full(body, &column_side, &row_side);
    let lists = match full {
        Err(_) if body.len() == columns && !begins_with_weights(body, columns, rows) => {
            read_short(body, &column_side, largest)?
        }
        _ => full?,
    };
    let mut triplets = Triplets::new(rows, columns)?;
    for (column, (_, list)) in lists.iter().enumerate() {
        list.iter().try_for_each(|row| triplets.push(row - 1, column, Number::ONE))?;
    }
    Ok(triplets.into_matrix()?)
}

/// Tells a full alist that was cut off from a short one: weights repeat, and indices do not.
fn begins_with_weights(body: &[Line], columns: usize, rows: usize) -> bool {
    let [(_, first), (_, second), ..] = body else { return false };
    let total = |weights: &[usize]| weights.iter().map(|&weight| weight as u128).sum::<u128>();
    let repeats = |list: &[usize]| sorted_indices(list).windows(2).any(|pair| pair[0] == pair[1]);
    (first.len(), second.len()) == (columns, rows)
        && total(first) == total(second)
        && (repeats(first) || repeats(second))
}

fn sorted_indices(list: &[usize]) -> Vec<usize> {
    let mut indices: Vec<_> = list.iter().copied().filter(|&index| index != 0).collect();
    indices.sort_unstable();
    indices
}

impl Side<'_> {
    /// The sorted indices of one list, without padding.
    fn list(&self, position: usize, (number, words): &Line) -> Parsed<Line> {
        let Self { name, other, range } = self;
        let indices = sorted_indices(words);
        let fault = |cause: String| Err(Fault::at(*number, format!("{name} {} lists {other} {cause}", position + 1)));
        if let Some(index) = indices.last().filter(|&index| index > range) {
            return fault(format!("{index}, which is out of range 1 to {range}"));
        }
        if let Some(pair) = indices.windows(2).find(|pair| pair[0] == pair[1]) {
            return fault(format!("{} twice", pair[0]));
        }
        Ok((*number, indices))
    }

    /// Takes the weights, which may be wrapped over several lines.
    fn weights(&self, lines: &mut &[Line], count: usize) -> Parsed<Vec<usize>> {
        let mut weights = Vec::new();
        while weights.len() < count {
            let truncated = || Fault::new(format!("the alist is truncated within the {} weights", self.name));
            let (number, words) = lines.split_off_first().ok_or_else(truncated)?;
            weights.extend(words);
            if weights.len() > count {
                return Err(Fault::at(*number, format!("an alist has {count} {} weights here", self.name)));
            }
        }
        Ok(weights)
    }

    /// Takes one list for each weight. Without padding, an empty list has no line.
    fn lists(&self, lines: &mut &[Line], weights: &[usize]) -> Parsed<Vec<Line>> {
        let Self { name, other, .. } = self;
        let mut lists = Vec::new();
        for (position, &weight) in weights.iter().enumerate() {
            if weight == 0 && lines.first().is_none_or(|(_, words)| words.iter().any(|&index| index != 0)) {
                lists.push((0, Vec::new()));
                continue;
            }
            let truncated = || Fault::new(format!("the alist is truncated before the list of {name} {}", position + 1));
            let (number, list) = self.list(position, lines.split_off_first().ok_or_else(truncated)?)?;
            if list.len() != weight {
                let cause = format!("{name} {} has weight {weight} but lists {} {other}s", position + 1, list.len());
                return Err(Fault::at(number, cause));
            }
            lists.push((number, list));
        }
        Ok(lists)
    }

    /// Checks that each entry of these lists also stands in those of the other side.
    fn check_within(&self, lists: &[Line], others: &[Line]) -> Parsed<()> {
        let Self { name, other, .. } = self;
        for (position, (number, list)) in (1..).zip(lists) {
            if let Some(index) = list.iter().find(|&&index| others[index - 1].1.binary_search(&position).is_err()) {
                let cause = format!("{name} {position} lists {other} {index}, but {other} {index} does not list it");
                return Err(Fault::at(*number, format!("the row and column lists disagree: {cause}")));
            }
        }
        Ok(())
    }
}

fn read_full(mut lines: &[Line], column_side: &Side, row_side: &Side) -> Parsed<Vec<Line>> {
    let column_weights = column_side.weights(&mut lines, row_side.range)?;
    let row_weights = row_side.weights(&mut lines, column_side.range)?;
    let columns = column_side.lists(&mut lines, &column_weights)?;
    let rows = row_side.lists(&mut lines, &row_weights)?;
    if let Some((number, _)) = lines.first() {
        return Err(Fault::at(*number, "the alist goes on after the last row's list"));
    }
    row_side.check_within(&rows, &columns)?;
    column_side.check_within(&columns, &rows)?;
    Ok(columns)
}

fn read_short(lines: &[Line], side: &Side, largest: (usize, usize)) -> Parsed<Vec<Line>> {
    let mut row_weights = vec![0; side.range + 1];
    let list = |(position, line)| {
        let (number, list) = side.list(position, line)?;
        list.iter().for_each(|&row| row_weights[row] += 1);
        if list.len() > largest.0 || list.iter().any(|&row| row_weights[row] > largest.1) {
            return Err(Fault::at(number, "this list exceeds the largest weights that the alist announces"));
        }
        Ok((number, list))
    };
    lines.iter().enumerate().map(list).collect()
}
