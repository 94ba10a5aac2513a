//! Checks a certificate: the header, the witness, then the section that bounds the optimum from below.

use std::collections::BTreeMap;
use std::io::Read;

use dashu::rational::RBig;
use problem_data::Matrix;

use crate::modulus::Modulus;
use crate::reader::Reader;
use crate::statement::{Field, Statement, Vector, exact_columns, transpose};
use crate::{Claim, Input, Method, Problem, Rejection, exhaustive, header};

/// What an accepted certificate has proven.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verified {
    problem: Problem,
    optimum: Option<(Vec<usize>, Method)>,
    bytes: u64,
}

impl Verified {
    /// The problem that the certificate answers.
    pub fn problem(&self) -> Problem {
        self.problem
    }

    /// The optimum, or `None` if the problem is proven infeasible.
    pub fn optimum(&self) -> Option<usize> {
        self.support().map(<[usize]>::len)
    }

    /// An optimal support, 0-based and ascending.
    pub fn support(&self) -> Option<&[usize]> {
        self.optimum.as_ref().map(|(support, _)| &support[..])
    }

    /// The method of the lower bound. Infeasibility needs none.
    pub fn method(&self) -> Option<Method> {
        self.optimum.as_ref().map(|(_, method)| *method)
    }

    /// The size of the certificate.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }
}

/// Checks a certificate against a matrix and, for a recovery, the right-hand side. It is read once, as a stream.
pub fn verify(mut certificate: impl Read, matrix: &Matrix, target: Option<&Matrix>) -> Result<Verified, Rejection> {
    verify_stream(&mut Reader::new(&mut certificate), matrix, target)
}

fn verify_stream(reader: &mut Reader<'_>, matrix: &Matrix, target: Option<&Matrix>) -> Result<Verified, Rejection> {
    let (input, claim) = header::read(reader, matrix, target)?;
    let data = data_of(&input, claim.bound())?;
    match &claim.optimum {
        None if is_feasible(input.problem, &data) => return Err(Rejection::Feasible),
        None => {}
        Some((support, method)) => {
            if !is_witness(input.problem, &data, support) {
                return Err(Rejection::FalseWitness);
            }
            check_section(*method, &girth_statement(input.problem, data, &claim)?, reader)?;
        }
    }
    header::read_end(reader)?;
    Ok(Verified { problem: input.problem, optimum: claim.optimum, bytes: reader.position() })
}

fn check_section(method: Method, statement: &Statement, reader: &mut Reader<'_>) -> Result<(), Rejection> {
    match method {
        Method::Exhaustive => exhaustive::check(statement),
        Method::InformationSets => crate::information_sets::check(statement, reader),
        Method::Growth => crate::growth::check(statement, reader),
        Method::Blocks => crate::blocks::check(statement, reader),
        Method::LpTree => crate::lp_tree::check(statement, reader),
    }
}

/// The input in its field, turned so that supports are sets of columns.
pub(crate) fn data_of(input: &Input<'_>, bound: usize) -> Result<Statement, Rejection> {
    let binary = matches!(input.problem, Problem::BinarySpark | Problem::BinaryGenerator);
    let field = if binary { Field::Binary } else { Field::Rationals };
    let (rows, columns) = (input.matrix.rows(), exact_columns(input.matrix));
    if input.problem == Problem::Cospark {
        return Statement::new(field, columns.len(), transpose(&columns, rows), None, bound);
    }
    Statement::new(field, rows, columns, input.target.and_then(|target| exact_columns(target).pop()), bound)
}

fn all_columns(data: &Statement) -> Vec<usize> {
    (0..data.columns.len()).collect()
}

/// A superset of a solution is a solution, so the problem is feasible exactly when all columns together are one.
fn is_feasible(problem: Problem, data: &Statement) -> bool {
    is_witness(problem, data, &all_columns(data))
}

fn is_witness(problem: Problem, data: &Statement, support: &[usize]) -> bool {
    let others = || all_columns(data).into_iter().filter(|j| support.binary_search(j).is_err()).collect::<Vec<_>>();
    match problem {
        Problem::Spark | Problem::BinarySpark | Problem::Recovery => data.is_solution(support),
        // Some x != 0 is orthogonal to all other rows of A.
        Problem::Cospark => data.rank(&others()) < data.rows,
        // Some nonzero word vanishes in all other places.
        Problem::BinaryGenerator => data.rank(&others()) < data.rank(&all_columns(data)),
    }
}

/// What the section must prove. For a cospark or a generator matrix that is a bound on the spark of the parity checks.
fn girth_statement(problem: Problem, data: Statement, claim: &Claim) -> Result<Statement, Rejection> {
    if !matches!(problem, Problem::Cospark | Problem::BinaryGenerator) {
        return Ok(data);
    }
    if problem == Problem::Cospark && data.bound > 0 && data.rank(&all_columns(&data)) < data.rows {
        return Err(Rejection::SmallerSolution(Vec::new()));
    }
    let checks = &claim.parity_checks;
    if let Some(check) = checks.iter().position(|check| !is_null_vector(&data, check)) {
        return Err(Rejection::FalseParityCheck(check));
    }
    Statement::new(data.field, checks.len(), transpose(checks, data.columns.len()), None, data.bound)
}

fn is_null_vector(data: &Statement, vector: &Vector) -> bool {
    let mut product = BTreeMap::<usize, RBig>::new();
    for (column, factor) in vector {
        for (row, value) in &data.columns[*column] {
            *product.entry(*row).or_default() += factor * value;
        }
    }
    product.values().all(|sum| match data.field {
        Field::Rationals => sum.is_zero(),
        Field::Binary => Modulus::TWO.reduce(sum.numerator()) == 0,
    })
}
