//! The answer of a solving command, as text and as JSON.

use std::fmt::{Display, Write};

use bnc_engine::Status;
use problem_data::Matrix;
use serde_json::{Map, Value, json};

use super::effort::Effort;
use super::{Exit, text};

/// The version of the JSON object.
const FORMAT: u32 = 1;
const SCREEN_LINES: usize = 40;

/// What a command found. Set the support before the values and names that go with it.
pub(crate) struct Answer {
    status: Status,
    pub(super) objective: Option<f64>,
    pub(super) bound: Option<f64>,
    pub(super) support: Option<Support>,
    pub(super) matrix: Option<Matrix>,
    pub(super) table: Option<Vec<Vec<Value>>>,
    pub(super) warnings: Vec<String>,
    pub(super) plot: Option<super::Chart>,
    tolerance: Option<f64>,
    heuristic: bool,
    lines: Vec<String>,
    fields: Map<String, Value>,
}

/// The nonzero positions of a solution vector, 0-based, with what is known about each.
pub(super) struct Support {
    pub(super) noun: &'static str,
    pub(super) length: usize,
    pub(super) indices: Vec<usize>,
    pub(super) values: Vec<f64>,
    pub(super) exact_values: Vec<String>,
    pub(super) names: Vec<String>,
}

impl Support {
    /// The positions in `indices`, by ascending index.
    pub(super) fn order(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.indices.len()).collect();
        order.sort_by_key(|&position| self.indices[position]);
        order
    }

    fn sorted<T>(&self, items: &[T], convert: impl Fn(&T) -> Value) -> Value {
        self.order().into_iter().filter_map(|position| items.get(position)).map(convert).collect()
    }
}

impl Answer {
    /// An answer in exact arithmetic, unless `tolerance` says otherwise.
    pub(crate) fn new(status: Status) -> Self {
        Self {
            status,
            objective: None,
            bound: None,
            support: None,
            matrix: None,
            table: None,
            warnings: Vec::new(),
            plot: None,
            tolerance: None,
            heuristic: false,
            lines: Vec::new(),
            fields: Map::new(),
        }
    }

    /// The best value found. An infinite one counts as none.
    pub(crate) fn objective(mut self, value: impl Into<Option<f64>>) -> Self {
        self.objective = value.into().filter(|value| value.is_finite());
        self
    }

    /// The best proven bound. An infinite one counts as none.
    pub(crate) fn bound(mut self, value: impl Into<Option<f64>>) -> Self {
        self.bound = value.into().filter(|value| value.is_finite());
        self
    }

    /// The columns of the solution, 0-based and in any order, out of `columns`.
    pub(crate) fn support(self, indices: &[usize], columns: usize) -> Self {
        self.with_support("column", indices, columns)
    }

    /// A support that consists of rows.
    pub(crate) fn row_support(self, indices: &[usize], rows: usize) -> Self {
        self.with_support("row", indices, rows)
    }

    /// Declares that the support, if there is one, consists of rows.
    pub(crate) fn of_rows(mut self) -> Self {
        self.support.iter_mut().for_each(|support| support.noun = "row");
        self
    }

    fn with_support(mut self, noun: &'static str, indices: &[usize], length: usize) -> Self {
        let (values, exact_values, names) = Default::default();
        self.support = Some(Support { noun, length, indices: indices.to_vec(), values, exact_values, names });
        self
    }

    /// One value for each member of the support.
    pub(crate) fn values(mut self, values: &[f64]) -> Self {
        if let Some(support) = &mut self.support {
            support.values = values.to_vec();
        }
        self
    }

    /// One fraction for each member of the support.
    pub(crate) fn exact_values(mut self, values: impl IntoIterator<Item: Display>) -> Self {
        if let Some(support) = &mut self.support {
            support.exact_values = values.into_iter().map(|value| value.to_string()).collect();
        }
        self
    }

    /// The names of all columns (or rows), if the file has them.
    pub(crate) fn names(mut self, names: Option<&[String]>) -> Self {
        if let (Some(support), Some(names)) = (&mut self.support, names) {
            support.names =
                support.indices.iter().map(|&index| names.get(index).cloned().unwrap_or_default()).collect();
        }
        self
    }

    /// The tolerance of floating-point arithmetic; `None` for exact arithmetic.
    pub(crate) fn tolerance(mut self, tolerance: impl Into<Option<f64>>) -> Self {
        self.tolerance = tolerance.into();
        self
    }

    /// The user asked for a heuristic, so that the status `unproven` is a success.
    pub(crate) fn heuristic(mut self) -> Self {
        self.heuristic = true;
        self
    }

    /// A line of the plain answer. The first says what the answer means; the support follows the last.
    pub(crate) fn line(mut self, words: impl Into<String>) -> Self {
        self.lines.push(words.into());
        self
    }

    /// A warning for standard error, which the JSON object also holds.
    pub(crate) fn warning(mut self, words: impl Into<String>) -> Self {
        self.warnings.push(words.into());
        self
    }

    /// A further key of the JSON object. Indices in it must be 1-based already.
    pub(crate) fn field(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.fields.insert(key.to_owned(), value.into());
        self
    }

    /// What `--output` writes in place of the solution vector, in every format but JSON.
    pub(crate) fn matrix(mut self, matrix: Matrix) -> Self {
        self.matrix = Some(matrix);
        self
    }

    /// What `--output` writes as CSV in place of the support. The first row is the header.
    pub(crate) fn table(mut self, rows: Vec<Vec<Value>>) -> Self {
        self.table = Some(rows);
        self
    }

    /// What `--plot` draws in place of the bounds over time.
    pub(crate) fn plot(mut self, chart: super::Chart) -> Self {
        self.plot = Some(chart);
        self
    }
}

impl Answer {
    /// The answer of a run that stopped before its input was read.
    pub(super) fn unknown(status: Status) -> Self {
        Self::new(status).field("arithmetic", Value::Null).line("stopped before the input was read")
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    pub(crate) fn with_status(self, status: Status) -> Self {
        Self { status, ..self }
    }

    pub(super) fn exit(&self) -> Exit {
        match self.status {
            Status::Optimal | Status::Infeasible | Status::Unbounded => Exit::Success,
            Status::Unproven if self.heuristic => Exit::Success,
            Status::Interrupted => Exit::Interrupted,
            _ => Exit::Stopped,
        }
    }

    pub(super) fn to_json(&self, effort: &Effort) -> Value {
        let mut object = json!({
            "status": self.status,
            "objective": self.objective.map(json_number),
            "bound": self.bound.map(json_number),
            "support": [],
            "values": [],
        });
        if let Some(support) = &self.support {
            object["support"] = support.sorted(&support.indices, |index| json!(index + 1));
            object["values"] = support.sorted(&support.values, |value| json!(value));
            for (key, words) in [("exact_values", &support.exact_values), ("names", &support.names)] {
                if !words.is_empty() {
                    object[key] = support.sorted(words, |word| json!(word));
                }
            }
        }
        object["arithmetic"] = json!(if self.tolerance.is_some() { "float" } else { "exact" });
        object["tolerance"] = json!(self.tolerance);
        for (key, value) in self.fields.clone().into_iter().chain(effort.fields()) {
            object[key] = value;
        }
        object["warnings"] = json!(self.warnings);
        object["format"] = json!(FORMAT);
        object
    }

    pub(super) fn to_text(&self, effort: &Effort) -> String {
        let mut words: String =
            self.lines.iter().flat_map(|line| line.lines()).map(|line| text::printable(line) + "\n").collect();
        if let Some(support) = self.support.as_ref().filter(|support| !support.indices.is_empty()) {
            words += &support_text(support);
            // The meaning would otherwise have scrolled out of sight.
            if words.lines().count() > SCREEN_LINES && !self.lines.is_empty() {
                words += &(words.lines().next().unwrap_or_default().to_owned() + "\n");
            }
        }
        let mut closing = self.status.to_string().replace('_', " ");
        if self.exit() != Exit::Success {
            let shown = |value: Option<f64>| value.map_or("none".to_owned(), text::number);
            let _ = write!(closing, ": best value {}, proven bound {}", shown(self.objective), shown(self.bound));
        }
        let arithmetic = match (self.tolerance, self.fields.get("arithmetic")) {
            (_, Some(Value::Null)) => String::new(),
            (Some(tolerance), _) => format!(", floating point with tolerance {}", text::number(tolerance)),
            (None, _) => ", exact arithmetic".to_owned(),
        };
        let (nodes, seconds) = (text::count(effort.nodes, "node"), text::significant(effort.seconds, 3));
        format!("{words}{closing} ({nodes}, {seconds} s{arithmetic})\n")
    }
}

fn support_text(support: &Support) -> String {
    /// Longer fractions are shown as decimals; the JSON object and `--output` have them in full.
    const LONGEST_FRACTION: usize = 40;
    let order = support.order();
    if support.values.is_empty() && support.names.is_empty() {
        let indices: Vec<String> = order.iter().map(|&position| (support.indices[position] + 1).to_string()).collect();
        return format!("{}s: {}\n", support.noun, indices.join(" "));
    }
    let cells = |position: usize| {
        let exact = support.exact_values.get(position).filter(|fraction| fraction.len() <= LONGEST_FRACTION);
        let value = exact.cloned().or_else(|| support.values.get(position).map(|&value| text::number(value)));
        let name = support.names.get(position).map(|name| text::printable(name));
        [Some((support.indices[position] + 1).to_string()), name, value].into_iter().flatten().collect()
    };
    let header = [(support.noun, true), ("name", !support.names.is_empty()), ("value", !support.values.is_empty())];
    let header = header.iter().filter(|(_, present)| *present).map(|(title, _)| (*title).to_owned()).collect();
    text::columns(&std::iter::once(header).chain(order.into_iter().map(cells)).collect::<Vec<_>>())
}

/// A whole number without its ".0", so that a count reads as an integer in any language.
fn json_number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 { json!(value as i64) } else { json!(value) }
}
