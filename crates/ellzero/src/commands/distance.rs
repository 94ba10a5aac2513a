//! `ellzero spark --field gf2`: the minimum distance of a binary code.

use std::path::Path;

use code_distance::{Distance, Method};
use formats::NamedMatrix;

use super::arithmetic::{MethodName, TieOptions};
use crate::shell::{Answer, Failure, Job, text};

/// `--all` counts words beyond those it lists, until they hold this many entries together.
const MOST_ENTRIES_COUNTED: usize = 1 << 23;

/// The options of `spark` that apply over GF(2).
pub(crate) struct Request<'a> {
    pub(crate) is_generator: bool,
    pub(crate) method: MethodName,
    pub(crate) ties: &'a TieOptions,
    pub(crate) certificate: Option<&'a Path>,
}

impl From<code_distance::Error> for Failure {
    fn from(error: code_distance::Error) -> Self {
        if error.is_bad_input() { Self::usage(error) } else { Self::internal(error) }
    }
}

impl Request<'_> {
    pub(crate) fn solve(&self, job: &Job, file: &NamedMatrix) -> Result<Answer, Failure> {
        let (matrix, length) = (&file.matrix, file.matrix.columns());
        let distance = if self.is_generator { Distance::generator(matrix) } else { Distance::parity_check(matrix) };
        let distance = match self.method {
            MethodName::Auto => distance,
            MethodName::Growth => distance.method(Method::Growth),
            MethodName::Pigeonhole | MethodName::Lp => {
                return Err(Failure::usage(
                    "over GF(2) --method is auto or growth; --disable circuit-growth selects Brouwer-Zimmermann",
                ));
            }
        };
        let counted = self.ties.most().map(|listed| listed.saturating_add(1).max(MOST_ENTRIES_COUNTED / length.max(1)));
        let distance = counted.into_iter().fold(distance, Distance::all);
        let found = self.certificate.into_iter().fold(distance, Distance::certificate).solve(job.run())?;

        let number = |weight: Option<usize>| weight.map(|weight| weight as f64);
        let mut answer = Answer::new(found.status)
            .objective(number(found.distance))
            .bound(number(found.bound))
            .field("method", found.method.map(Method::name))
            .field("dimension", found.dimension)
            .line(meaning(&found, length));
        if let Some(word) = found.words.first() {
            answer = answer.support(word, length).values(&vec![1.0; word.len()]).exact_values(vec![1; word.len()]);
            answer = answer.names(file.column_names.as_deref());
        }
        match (found.certificate_bytes, self.certificate) {
            (Some(bytes), _) => answer = answer.field("certificate_bytes", bytes),
            (None, Some(_)) => {
                answer = answer.warning("no certificate was written, as the run stopped before the proof was complete");
            }
            (None, None) => {}
        }
        Ok(self.count_and_list(answer, &found))
    }

    fn count_and_list(&self, mut answer: Answer, found: &code_distance::Answer) -> Answer {
        if self.ties.most().is_none() {
            return answer;
        }
        let count = found.words.len();
        if let Some(weight) = found.distance {
            let qualifier = if found.has_all_words { "exactly" } else { "at least" };
            answer = answer.line(format!("{qualifier} {} of weight {weight}", text::count(count, "word")));
        }
        let answer = answer.field("words", count).field("all_words", found.has_all_words);
        self.ties.list_supports(answer, &found.words, found.status)
    }
}

fn meaning(found: &code_distance::Answer, length: usize) -> String {
    let Some(bound) = found.bound else {
        return "no minimum distance: the code has no nonzero word".into();
    };
    let distance = match found.distance {
        Some(weight) if weight == bound => format!("minimum distance {bound}"),
        Some(weight) => format!("minimum distance between {bound} and {weight}"),
        None => format!("minimum distance at least {bound}"),
    };
    let code = found.dimension.map_or("the code".into(), |dimension| format!("the ({length}, {dimension}) code"));
    let (detected, corrected) = (text::count(bound - 1, "error"), (bound - 1) / 2);
    format!("{distance}: {code} detects any {detected}, or corrects any {corrected}")
}
