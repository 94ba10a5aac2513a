//! The reader of CPLEX LP files.

use problem_data::Row;

use super::draft::Draft;
use super::lp_tokens::{Relation, Section, Token, tokenize};
use crate::ModelFile;
use crate::error::{Fault, Parsed, excerpt};

struct Parser<'a> {
    /// Ends with the section `End`, or with one that is refused.
    tokens: Vec<(usize, Token<'a>)>,
    position: usize,
    draft: Draft<'a>,
}

/// A sum of terms, and its constant.
#[derive(Default)]
struct Expression {
    terms: Vec<(usize, f64)>,
    constant: f64,
}

impl Relation {
    /// The bounds on x that `x RELATION value` gives.
    fn bounds(self, value: f64) -> (Option<f64>, Option<f64>) {
        ((self != Self::AtMost).then_some(value), (self != Self::AtLeast).then_some(value))
    }

    fn reversed(self) -> Self {
        match self {
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Equal => Self::Equal,
        }
    }
}

pub(crate) fn read(text: &str) -> Parsed<ModelFile> {
    let mut parser = Parser { tokens: tokenize(text)?, position: 0, draft: Draft::default() };
    loop {
        let Token::Section(section) = parser.peek() else {
            return Err(parser.expected("a section such as Minimize, Subject To or End"));
        };
        match section {
            Section::End => break,
            Section::OrderedSets => return Err(parser.fault("SOS and general constraints are not supported")),
            _ => parser.position += 1,
        }
        if let Section::Objective(sense) = section {
            parser.draft.model.sense = sense;
            parser.objective()?;
        }
        while !matches!(parser.peek(), Token::Section(_)) {
            match section {
                Section::Objective(_) => return Err(parser.expected("+, - or Subject To")),
                Section::Constraints => parser.constraint()?,
                Section::Bounds => parser.bound()?,
                _ => parser.declaration(section)?,
            }
        }
    }
    parser.draft.apply_convention(
        |column, declared| column.upper < 0.0 && !declared.lower,
        |_| {},
        "in an LP file a negative upper bound leaves the lower bound at 0, which is infeasible; \
         write -inf <= x to lift it",
    );
    parser.draft.finish()
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position].1
    }

    fn fault(&self, cause: impl Into<String>) -> Fault {
        Fault::at(self.tokens[self.position].0, cause)
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.peek() {
            Token::Name(name) | Token::Label(name) => excerpt(name),
            Token::Number(value) => value.to_string(),
            Token::Section(_) => "the next section".into(),
            _ => "an operator".into(),
        };
        self.fault(format!("expected {what}, but found {found}"))
    }

    /// Takes the next token if `extract` accepts it. A section is never taken.
    fn take<T>(&mut self, extract: impl FnOnce(Token<'a>) -> Option<T>) -> Option<T> {
        extract(self.peek()).inspect(|_| self.position += 1)
    }

    fn label(&mut self) -> Option<&'a str> {
        self.take(|token| if let Token::Label(name) = token { Some(name) } else { None })
    }

    fn relation(&mut self) -> Option<Relation> {
        self.take(|token| if let Token::Relation(relation) = token { Some(relation) } else { None })
    }

    fn number(&mut self) -> Option<f64> {
        self.take(|token| if let Token::Number(value) = token { Some(value) } else { None })
    }

    fn variable(&mut self) -> Option<usize> {
        let name = self.take(|token| if let Token::Name(name) = token { Some(name) } else { None })?;
        Some(self.draft.column(name))
    }

    /// The product of a run of signs.
    fn sign(&mut self) -> Option<f64> {
        let signs =
            std::iter::from_fn(|| self.take(|token| if let Token::Sign(sign) = token { Some(sign) } else { None }));
        signs.reduce(|product, sign| product * sign)
    }

    fn signed_number(&mut self) -> Parsed<f64> {
        let sign = self.sign().unwrap_or(1.0);
        self.number().map(|value| sign * value).ok_or_else(|| self.expected("a number"))
    }

    fn expression(&mut self) -> Parsed<Expression> {
        let mut expression = Expression::default();
        let mut sign = self.sign();
        if sign.is_none() && !matches!(self.peek(), Token::Number(_) | Token::Name(_)) {
            return Ok(expression);
        }
        loop {
            if self.peek() == Token::Number(f64::INFINITY) {
                return Err(self.fault("a coefficient is infinite"));
            }
            let number = self.number();
            let has_times = number.is_some() && self.take(|token| (token == Token::Times).then_some(())).is_some();
            let coefficient = sign.unwrap_or(1.0) * number.unwrap_or(1.0);
            match self.variable() {
                Some(column) => expression.terms.push((column, coefficient)),
                None if number.is_some() && !has_times => expression.constant += coefficient,
                None => return Err(self.expected("a variable")),
            }
            sign = self.sign();
            if sign.is_none() {
                return Ok(expression);
            }
        }
    }

    fn objective(&mut self) -> Parsed<()> {
        self.label();
        let Expression { terms, constant } = self.expression()?;
        self.draft.model.constant = constant;
        terms.into_iter().for_each(|(column, cost)| self.draft.model.columns[column].cost += cost);
        Ok(())
    }

    /// Takes the `5 <=` of `5 <= x`, and returns it as `>= 5`.
    fn left_side(&mut self) -> Option<(Relation, f64)> {
        let start = self.position;
        let value = self.sign().unwrap_or(1.0) * self.number().unwrap_or(f64::NAN);
        let side = self.relation().filter(|_| !value.is_nan()).map(|relation| (relation.reversed(), value));
        if side.is_none() {
            self.position = start;
        }
        side
    }

    /// Takes the `<= 5` of `x <= 5`, and joins it with the left side.
    fn sides(&mut self, left: Option<(Relation, f64)>) -> Parsed<(Option<f64>, Option<f64>)> {
        let right = self.relation().map(|relation| Ok::<_, Fault>((relation, self.signed_number()?))).transpose()?;
        match (left, right) {
            (None, None) => Err(self.expected("+, -, <=, >= or =")),
            (Some((relation, value)), None) | (None, Some((relation, value))) => Ok(relation.bounds(value)),
            (Some((Relation::AtLeast, lower)), Some((Relation::AtMost, upper)))
            | (Some((Relation::AtMost, upper)), Some((Relation::AtLeast, lower))) => Ok((Some(lower), Some(upper))),
            _ => {
                Err(Fault::at(self.tokens[self.position - 1].0, "the two relations of a range must point the same way"))
            }
        }
    }

    fn constraint(&mut self) -> Parsed<()> {
        let name = self.label().map_or_else(|| format!("c{}", self.draft.model.rows.len() + 1), str::to_owned);
        let start = self.position;
        let mut left = self.left_side();
        let mut expression = self.expression()?;
        if left.is_some() && expression.terms.is_empty() {
            // `0 >= 5` is a row without variables.
            (self.position, left) = (start, None);
            expression = self.expression()?;
        }
        let (lower, upper) = self.sides(left)?;
        // Otherwise `x >= 2 y` would end at the 2, and `y` would begin the next row.
        let line_goes_on = self.tokens[self.position].0 == self.tokens[self.position - 1].0;
        if line_goes_on && !matches!(self.peek(), Token::Label(_)) {
            return Err(self.expected("the row to end with its right-hand side, a single number"));
        }
        let lower = lower.map_or(f64::NEG_INFINITY, |lower| lower - expression.constant);
        let upper = upper.map_or(f64::INFINITY, |upper| upper - expression.constant);
        self.draft.model.add_row(Row::new(name, expression.terms).bounds(lower, upper));
        Ok(())
    }

    fn bound(&mut self) -> Parsed<()> {
        let left = self.left_side();
        let column = self.variable().ok_or_else(|| self.expected("a variable"))?;
        let is_free = |token| matches!(token, Token::Name(word) if word.eq_ignore_ascii_case("free")).then_some(());
        let (lower, upper) = match left.is_none().then(|| self.take(is_free)).flatten() {
            Some(()) => (Some(f64::NEG_INFINITY), Some(f64::INFINITY)),
            None => self.sides(left)?,
        };
        lower.inspect(|&lower| self.draft.set_lower(column, lower));
        upper.inspect(|&upper| self.draft.set_upper(column, upper));
        Ok(())
    }

    fn declaration(&mut self, section: Section) -> Parsed<()> {
        let index = self.variable().ok_or_else(|| self.expected("a variable"))?;
        let column = &mut self.draft.model.columns[index];
        match section {
            Section::Semicontinuous => self.draft.declared[index].semicontinuous = true,
            Section::Binary => {
                (column.integer, column.lower, column.upper) = (true, column.lower.max(0.0), column.upper.min(1.0))
            }
            _ => column.integer = true,
        }
        Ok(())
    }
}
