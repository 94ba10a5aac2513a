//! The MPS reader.
//!
//! Free MPS splits lines at blanks, and also reads every fixed file whose names have none. A file
//! that fails as free MPS is read again by the fixed columns.

use std::collections::HashMap;

use problem_data::{NumberError, Row, Sense};

use super::draft::{Draft, bound_value};
use crate::ModelFile;
use crate::error::{Fault, Parsed, excerpt};
use crate::text::fortran_number;

/// The character positions of the six fields of fixed MPS.
const FIXED_FIELDS: [(usize, usize); 6] = [(1, 3), (4, 12), (14, 22), (24, 36), (39, 47), (49, 61)];
const UNSUPPORTED_SECTIONS: [&str; 10] =
    ["QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "SETS", "INDICATORS", "GENCONS", "PWLOBJ"];

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Start,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightHandSides,
    Ranges,
    Bounds,
    End,
}

#[derive(Clone, Copy)]
enum Target {
    Objective,
    /// A further `N` row, which constrains nothing.
    Free,
    Constraint(usize),
}

/// What becomes the two sides of a row.
struct Sides {
    kind: u8,
    value: f64,
    range: Option<f64>,
}

struct Reader<'a> {
    draft: Draft<'a>,
    section: Section,
    rows: HashMap<&'a str, Target>,
    sides: Vec<Sides>,
    objective_name: Option<&'a str>,
    has_objective: bool,
    has_sense: bool,
    within_integers: bool,
    /// The first named set of right-hand sides, of ranges and of bounds; later ones are alternatives.
    sets: [Option<&'a str>; 3],
}

/// The cause of a fault on the current line.
type Step<T = ()> = Result<T, String>;

pub(crate) fn read(text: &str) -> Parsed<ModelFile> {
    read_as(text, false).or_else(|free| {
        // The reading that got further is the one that the file was meant for.
        let progress = |fault: &Fault| fault.line.unwrap_or(usize::MAX);
        read_as(text, true).map_err(|fixed| if progress(&fixed) > progress(&free) { fixed } else { free })
    })
}

fn read_as(text: &str, is_fixed: bool) -> Parsed<ModelFile> {
    let mut reader = Reader {
        draft: Draft::default(),
        section: Section::Start,
        rows: HashMap::new(),
        sides: Vec::new(),
        objective_name: None,
        has_objective: false,
        has_sense: false,
        within_integers: false,
        sets: [None; 3],
    };
    let mut words = Vec::new();
    let mut commented_maximum = false;
    for (number, line) in (1..).zip(text.lines()) {
        commented_maximum |= line.trim_end().eq_ignore_ascii_case("*SENSE:Maximize");
        words.clear();
        words.extend(line.split_whitespace());
        if words.is_empty() || line.starts_with('*') || words[0] == "*" {
            continue;
        }
        let located = |cause| Fault::at(number, cause);
        if !reader.read_header(line, &words).map_err(located)? {
            if is_fixed && !line.contains("'MARKER'") && reader.section != Section::Sense {
                words = fixed_fields(line).ok_or_else(|| located("the line is neither free nor fixed MPS".into()))?;
            }
            reader.read_data(&words).map_err(located)?;
        }
        if reader.section == Section::End {
            if commented_maximum && !reader.has_sense {
                reader.draft.model.sense = Sense::Maximize;
                reader.draft.notes.push("the objective is maximised, as the *SENSE comment says".into());
            }
            return reader.finish();
        }
    }
    Err(Fault::new("the file is truncated: ENDATA is missing"))
}

/// The fields that are not empty, or `None` if something stands between the fields.
fn fixed_fields(line: &str) -> Option<Vec<&str>> {
    let slice = |start: usize, end: usize| line.get(start.min(line.len())..end.min(line.len())).map(str::trim);
    let (mut fields, mut previous_end) = (Vec::new(), 0);
    for (start, end) in FIXED_FIELDS {
        slice(previous_end, start).filter(|gap| gap.is_empty())?;
        fields.extend(Some(slice(start, end)?).filter(|field| !field.is_empty()));
        previous_end = end;
    }
    // Columns 73 to 80 may hold a card number.
    slice(previous_end, 72).filter(|gap| gap.is_empty()).map(|_| fields)
}

/// A number that may be infinite.
fn value(word: &str) -> Step<f64> {
    match fortran_number(word.as_bytes()) {
        Ok(number) => Ok(number.to_f64()),
        Err(error @ (NumberError::NotFinite | NumberError::OutOfRange)) => {
            word.parse().ok().filter(|value: &f64| !value.is_nan()).ok_or_else(|| format!("{} {error}", excerpt(word)))
        }
        Err(error) => Err(format!("{} {error}", excerpt(word))),
    }
}

impl<'a> Reader<'a> {
    /// Enters the section that the line names, and tells whether it names one.
    fn read_header(&mut self, line: &'a str, words: &[&'a str]) -> Step<bool> {
        let keyword = words[0].to_ascii_uppercase();
        let is_preamble = matches!(self.section, Section::Start | Section::Sense | Section::ObjectiveName);
        let is_flush = !line.starts_with(char::is_whitespace);
        let takes_argument = is_preamble || words.len() == 1 || (is_flush && words.len() == 2);
        self.section = match keyword.as_str() {
            "NAME" if is_preamble => {
                self.draft.model.name = words.get(1).copied().unwrap_or_default().into();
                return Ok(true);
            }
            "OBJSENSE" | "OBJSENS" if takes_argument => Section::Sense,
            "OBJNAME" if is_preamble => Section::ObjectiveName,
            name if takes_argument && UNSUPPORTED_SECTIONS.contains(&name) => {
                return Err(format!("the section {name} is not supported: the model must be linear"));
            }
            _ if words.len() > 1 => return Ok(false),
            "ROWS" | "LAZYCONS" | "USERCUTS" => Section::Rows,
            "COLUMNS" => Section::Columns,
            "RHS" => Section::RightHandSides,
            "RANGES" => Section::Ranges,
            "BOUNDS" => Section::Bounds,
            "ENDATA" => Section::End,
            _ if matches!(self.section, Section::Sense | Section::ObjectiveName) => return Ok(false),
            _ if is_flush => return Err(format!("{} is not a section of an MPS file", excerpt(words[0]))),
            _ => return Ok(false),
        };
        if words.len() > 1 {
            self.read_data(&words[1..])?;
        }
        Ok(true)
    }

    fn read_data(&mut self, words: &[&'a str]) -> Step {
        // A `$` in place of a row's name begins a comment.
        let is_comment = |(index, word): (usize, &&str)| {
            index >= 2
                && word.starts_with('$')
                && !self.rows.contains_key(word)
                && self.draft.find_column(word).is_none()
        };
        let words = &words[..words.iter().enumerate().position(is_comment).unwrap_or(words.len())];
        match (self.section, words) {
            (Section::Sense, [word]) => self.read_sense(word),
            (Section::ObjectiveName, [name]) => {
                self.objective_name = Some(name);
                Ok(())
            }
            (Section::Rows, [kind, name]) => self.read_row(kind, name),
            (Section::Rows, _) => Err("a line of ROWS has a type and a name".into()),
            (Section::Columns, [.., marker, kind]) if marker.eq_ignore_ascii_case("'MARKER'") => self.read_marker(kind),
            (Section::Columns, [name, pairs @ ..]) if matches!(pairs.len(), 2 | 4) => self.read_column(name, pairs),
            (Section::Columns, _) => Err("a line of COLUMNS has a name and one or two pairs of row and value".into()),
            (Section::RightHandSides | Section::Ranges, _) => self.read_sides(words),
            (Section::Bounds, [kind, rest @ ..]) => self.read_bound(&kind.to_ascii_uppercase(), rest),
            _ => Err("an MPS file has NAME, OBJSENSE or ROWS here".into()),
        }
    }

    fn read_sense(&mut self, word: &str) -> Step {
        self.has_sense = true;
        self.draft.model.sense = match word.to_ascii_uppercase().as_str() {
            "MIN" | "MINIMIZE" | "MINIMISE" => Sense::Minimize,
            "MAX" | "MAXIMIZE" | "MAXIMISE" => Sense::Maximize,
            _ => return Err(format!("OBJSENSE is MIN or MAX, not {}", excerpt(word))),
        };
        Ok(())
    }

    fn read_row(&mut self, kind: &str, name: &'a str) -> Step {
        let target = match *kind.to_ascii_uppercase().as_bytes() {
            [b'N'] if !self.has_objective && self.objective_name.is_none_or(|wanted| wanted == name) => {
                self.has_objective = true;
                Target::Objective
            }
            [b'N'] => Target::Free,
            [kind @ (b'L' | b'G' | b'E')] => {
                self.sides.push(Sides { kind, value: 0.0, range: None });
                Target::Constraint(self.draft.model.add_row(Row::new(name, [])))
            }
            _ => return Err(format!("the type of a row is N, L, G or E, not {}", excerpt(kind))),
        };
        match self.rows.insert(name, target) {
            Some(_) => Err(format!("the row {} is declared twice", excerpt(name))),
            None => Ok(()),
        }
    }

    fn row(&self, name: &str) -> Step<Target> {
        self.rows.get(name).copied().ok_or_else(|| format!("the row {} is not declared in ROWS", excerpt(name)))
    }

    fn read_marker(&mut self, kind: &str) -> Step {
        self.within_integers = match kind.to_ascii_uppercase().as_str() {
            "'INTORG'" => true,
            "'INTEND'" => false,
            _ => return Err(format!("the marker {} is not supported", excerpt(kind))),
        };
        Ok(())
    }

    fn read_column(&mut self, name: &'a str, pairs: &[&str]) -> Step {
        let column = self.draft.column(name);
        let model = &mut self.draft.model;
        model.columns[column].integer |= self.within_integers;
        for [row, word] in pairs.as_chunks().0 {
            let (target, coefficient) = (self.row(row)?, value(word)?);
            if !coefficient.is_finite() {
                return Err(format!("the coefficient of {} in row {} is infinite", excerpt(name), excerpt(row)));
            }
            match target {
                Target::Objective => self.draft.model.columns[column].cost += coefficient,
                Target::Constraint(row) => self.draft.model.rows[row].entries.push((column, coefficient)),
                Target::Free => {}
            }
        }
        Ok(())
    }

    /// Whether a line belongs to the first set of its section.
    fn is_first_set(&mut self, slot: usize, set: Option<&'a str>) -> bool {
        let is_first = set.is_none_or(|set| *self.sets[slot].get_or_insert(set) == set);
        if !is_first {
            let (section, first) = (["RHS", "RANGES", "BOUNDS"][slot], excerpt(self.sets[slot].unwrap_or_default()));
            let note = format!("{section} has several sets; only the first, {first}, is used");
            if !self.draft.notes.contains(&note) {
                self.draft.notes.push(note);
            }
        }
        is_first
    }

    fn read_sides(&mut self, words: &[&'a str]) -> Step {
        if !(2..=5).contains(&words.len()) {
            return Err("a line of RHS or RANGES has a set's name and one or two pairs of row and value".into());
        }
        let is_range = self.section == Section::Ranges;
        let (set, pairs) = words.split_at(words.len() % 2);
        for [row, word] in pairs.as_chunks().0 {
            let (target, value) = (self.row(row)?, value(word)?);
            match target {
                _ if !self.is_first_set(usize::from(is_range), set.first().copied()) => {}
                Target::Constraint(row) if is_range => self.sides[row].range = Some(bound_value(value)),
                Target::Constraint(row) => self.sides[row].value = bound_value(value),
                Target::Objective if !is_range => self.draft.model.constant = 0.0 - value,
                Target::Objective | Target::Free => {}
            }
        }
        Ok(())
    }

    fn read_bound(&mut self, kind: &str, words: &[&'a str]) -> Step {
        let needs_value = !matches!(kind, "FR" | "MI" | "PL" | "BV");
        let (set, name, word) = match *words {
            [set, name, word] => (Some(set), name, Some(word)),
            [set, name] if !needs_value && self.draft.find_column(name).is_some() => (Some(set), name, None),
            [name, word] if self.draft.find_column(name).is_some() => (None, name, Some(word)),
            [set, name] if !needs_value => (Some(set), name, None),
            [name] if !needs_value => (None, name, None),
            _ => return Err("a line of BOUNDS has a type, a set's name, a known column and a value".into()),
        };
        let unknown = || format!("the column {} is not declared in COLUMNS", excerpt(name));
        let column = self.draft.find_column(name).ok_or_else(unknown)?;
        let value = word.map_or(Ok(0.0), value)?;
        let (lower, upper) = match kind {
            "LO" | "LI" => (Some(value), None),
            "UP" | "UI" => (None, Some(value)),
            "SC" | "SI" => (None, Some(if value == 0.0 { f64::INFINITY } else { value })),
            "FX" => (Some(value), Some(value)),
            "FR" => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            "MI" => (Some(f64::NEG_INFINITY), None),
            "PL" => (None, Some(f64::INFINITY)),
            "BV" => (Some(0.0), Some(1.0)),
            _ => return Err(format!("{} is not a type of bound", excerpt(kind))),
        };
        if self.is_first_set(2, set) {
            lower.inspect(|&lower| self.draft.set_lower(column, lower));
            upper.inspect(|&upper| self.draft.set_upper(column, upper));
            self.draft.model.columns[column].integer |= matches!(kind, "LI" | "UI" | "BV" | "SI");
            self.draft.declared[column].semicontinuous |= matches!(kind, "SC" | "SI");
        }
        Ok(())
    }

    fn finish(mut self) -> Parsed<ModelFile> {
        if let Some(name) = self.objective_name.filter(|_| !self.has_objective) {
            return Err(Fault::new(format!("OBJNAME names {}, which is not an N row", excerpt(name))));
        }
        for (row, &Sides { kind, value, range }) in self.draft.model.rows.iter_mut().zip(&self.sides) {
            let width = range.map_or(if kind == b'E' { 0.0 } else { f64::INFINITY }, f64::abs);
            let extends_down = kind == b'L' || (kind == b'E' && range.is_some_and(|range| range < 0.0));
            let step = if extends_down { -width } else { width };
            let other = if step.is_infinite() { step } else { value + step };
            (row.lower, row.upper) = if extends_down { (other, value) } else { (value, other) };
        }
        self.draft.apply_convention(
            |column, declared| column.upper < 0.0 && !declared.lower,
            |column| column.lower = f64::NEG_INFINITY,
            "a negative upper bound without a lower bound makes the lower bound -infinity",
        );
        self.draft.apply_convention(
            |column, declared| column.integer && !declared.lower && !declared.upper,
            |column| column.upper = 1.0,
            "an integer column without any bound is binary",
        );
        self.draft.finish()
    }
}
