//! The tokens of a CPLEX LP file.

use problem_data::Sense;

use crate::error::{Fault, Parsed, excerpt};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Section {
    Objective(Sense),
    Constraints,
    Bounds,
    General,
    Binary,
    Semicontinuous,
    OrderedSets,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Token<'a> {
    Section(Section),
    /// A name followed by a colon.
    Label(&'a str),
    Name(&'a str),
    Number(f64),
    /// +1 or -1.
    Sign(f64),
    Times,
    Relation(Relation),
}

const KEYWORDS: &[(&[&str], Section)] = &[
    (&["minimize", "minimise", "minimum", "min"], Section::Objective(Sense::Minimize)),
    (&["maximize", "maximise", "maximum", "max"], Section::Objective(Sense::Maximize)),
    (&["subject to", "such that", "s.t.", "st.", "st", "lazy constraints", "user cuts"], Section::Constraints),
    (&["bounds", "bound"], Section::Bounds),
    (&["generals", "general", "gen", "integers", "integer"], Section::General),
    (&["binaries", "binary", "bin"], Section::Binary),
    (&["semi-continuous", "semis", "semi"], Section::Semicontinuous),
    (&["sos", "general constraints"], Section::OrderedSets),
    (&["end"], Section::End),
];

/// The tokens up to `End`, each with its line.
pub(super) fn tokenize(text: &str) -> Parsed<Vec<(usize, Token<'_>)>> {
    let mut tokens = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        let mut rest = line.split('\\').next().unwrap_or_default().trim();
        // After a sign, a coefficient or a label, a word such as `bin` can only be a variable.
        let awaits_name = matches!(tokens.last(), Some((_, Token::Sign(_) | Token::Times)));
        if let Some((section, after)) = keyword(rest, tokens.is_empty()).filter(|_| !awaits_name) {
            tokens.push((number, Token::Section(section)));
            match section {
                Section::End => return Ok(tokens),
                Section::OrderedSets => return Ok(tokens),
                _ => rest = after,
            }
        }
        while !rest.is_empty() {
            let (token, after) = next_token(rest).map_err(|cause| Fault::at(number, cause))?;
            tokens.push((number, token));
            rest = after.trim_start();
        }
    }
    Err(Fault::new("the file is truncated: End is missing"))
}

/// The section that a line opens, and the rest of the line.
fn keyword(line: &str, is_first: bool) -> Option<(Section, &str)> {
    let spellings = KEYWORDS.iter().flat_map(|&(spellings, section)| spellings.iter().map(move |word| (word, section)));
    let matches = spellings.filter_map(|(spelling, section)| {
        let rest = spelling.split(' ').try_fold(line, |rest, word| {
            let (start, rest) = rest.split_at_checked(word.len())?;
            let ends_word = rest.is_empty() || rest.starts_with(|c: char| c.is_whitespace() || c == ':');
            (start.eq_ignore_ascii_case(word) && ends_word).then(|| rest.trim_start())
        })?;
        let is_objective = matches!(section, Section::Objective(_));
        let is_variable = rest.starts_with(['<', '>', '=', ':', '+', '-']) || rest.eq_ignore_ascii_case("free");
        match rest {
            _ if is_objective => is_first.then(|| (section, rest.trim_start_matches(':').trim_start())),
            ":" if spelling.contains([' ', '.']) => Some((section, "")),
            _ if section == Section::End && !rest.is_empty() => None,
            _ => (!is_variable || spelling.contains(' ')).then_some((section, rest)),
        }
    });
    matches.min_by_key(|(_, rest)| rest.len())
}

fn next_token(text: &str) -> Result<(Token<'_>, &str), String> {
    let (token, length) = match text.as_bytes() {
        [b'-', b'>', ..] | [b'<', b'-', b'>', ..] => return Err("indicator constraints are not supported".into()),
        [b'[' | b'^', ..] => return Err("quadratic terms are not supported: the model must be linear".into()),
        [b'<', b'=', ..] | [b'=', b'<', ..] => (Token::Relation(Relation::AtMost), 2),
        [b'>', b'=', ..] | [b'=', b'>', ..] => (Token::Relation(Relation::AtLeast), 2),
        [b'=', b'=', ..] => (Token::Relation(Relation::Equal), 2),
        [b'<', ..] => (Token::Relation(Relation::AtMost), 1),
        [b'>', ..] => (Token::Relation(Relation::AtLeast), 1),
        [b'=', ..] => (Token::Relation(Relation::Equal), 1),
        [b'+', ..] => (Token::Sign(1.0), 1),
        [b'-', ..] => (Token::Sign(-1.0), 1),
        [b'*', ..] => (Token::Times, 1),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => return number(text),
        _ => return name(text),
    };
    Ok((token, &text[length..]))
}

fn number(text: &str) -> Result<(Token<'_>, &str), String> {
    let digits_end = |start: usize, point: bool| {
        start + text[start..].bytes().take_while(|byte| byte.is_ascii_digit() || (point && *byte == b'.')).count()
    };
    let mantissa = digits_end(0, true);
    let end = match text.as_bytes()[mantissa..] {
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_end(mantissa + 2, false),
        [b'e' | b'E', b'0'..=b'9', ..] => digits_end(mantissa + 1, false),
        _ => mantissa,
    };
    let (word, rest) = text.split_at(end);
    if let Some(rest) = rest.trim_start().strip_prefix(':') {
        return Ok((Token::Label(word), rest));
    }
    // `1,5 x` and `1/2 x` would otherwise give variables named `,5` and `/2`.
    if rest.starts_with([',', '/', ';']) {
        return Err(format!("{} is not a number of the CPLEX LP format", excerpt(text)));
    }
    let value = word.parse().map_err(|_| format!("{} is not a number", excerpt(word)))?;
    Ok((Token::Number(value), rest))
}

fn name(text: &str) -> Result<(Token<'_>, &str), String> {
    let end = text.find(|c: char| c.is_whitespace() || "+-*^<>=:−≤≥".contains(c)).unwrap_or(text.len());
    let (word, rest) = text.split_at(end);
    if word.is_empty() {
        return Err(format!("{} does not begin with a name, a number or an ASCII operator", excerpt(text)));
    }
    if let Some(rest) = rest.trim_start().strip_prefix(':') {
        return Ok((Token::Label(word), rest));
    }
    if word.ends_with(';') && rest.is_empty() {
        return Err("the line ends in a semicolon, as in lp_solve's format; only CPLEX LP is supported".into());
    }
    match word.to_ascii_lowercase().as_str() {
        "inf" | "infinity" => Ok((Token::Number(f64::INFINITY), rest)),
        "nan" => Err("a coefficient or bound is NaN".into()),
        _ => Ok((Token::Name(word), rest)),
    }
}
