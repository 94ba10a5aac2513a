//! The `blocks` section: a covering design, along which the checker finds every small dependency.
//!
//! The checker works modulo a prime, and modulo the target if there is one. A rational solution is dependent there, so
//! it contains a circuit. Each circuit below the bound is therefore decided over the rationals:
//!
//! - If it is a solution, the bound is false.
//! - If it is dependent without spanning the target, it lies in no minimal solution.
//! - If it is independent of the target, the prime has hidden a coefficient. The check starts over with another.
//!
//! The file only says how to group the columns. No choice of groups can hide a circuit.

mod circuits;
mod design;
mod quotient;

use circuits::Circuits;
use design::{Design, Link};
use quotient::Quotient;

use crate::modulus::Modulus;
use crate::reader::Reader;
use crate::statement::{Field, Statement};
use crate::{Method, Rejection};

/// Why a pass with one prime ends early.
enum Fault {
    Rejected(Rejection),
    UnluckyPrime,
}

pub(crate) fn check(statement: &Statement, reader: &mut Reader<'_>) -> Result<(), Rejection> {
    if statement.field != Field::Rationals {
        return Err(Rejection::WrongMethod(Method::Blocks));
    }
    let design = Design::read(statement, reader)?;
    let Some(largest) = statement.bound.checked_sub(1) else { return Ok(()) };
    // Only finitely many primes divide a minor.
    let mut modulus = Modulus::LARGE;
    loop {
        match pass(statement, &design, largest, modulus) {
            Ok(()) => return Ok(()),
            Err(Fault::Rejected(rejection)) => return Err(rejection),
            Err(Fault::UnluckyPrime) => modulus = modulus.previous(),
        }
    }
}

fn pass(statement: &Statement, design: &Design, largest: usize, modulus: Modulus) -> Result<(), Fault> {
    let mut walk = Walk { design, circuits: Circuits::new(statement, largest, modulus), met: Vec::new() };
    let columns = statement.columns.len();
    let target = statement.target.as_ref().map(|_| columns);
    let vectors = design.order.iter().chain(&target).map(|&column| &statement.integers[column]);
    let mut quotient = Quotient::random_image(vectors, design.dimensions, modulus);
    if let Some(target) = target {
        if statement.integers[target].is_empty() {
            return Err(Fault::Rejected(Rejection::SmallerSolution(Vec::new())));
        }
        quotient = quotient.modulo_group(columns, columns + 1).0;
    }
    walk.visit(design.root(), &quotient, columns, largest)
}

struct Walk<'a> {
    design: &'a Design,
    circuits: Circuits<'a>,
    /// The groups that the circuits of the current branch meet. They avoid all other columns that the branch has passed.
    met: Vec<&'a [usize]>,
}

impl<'a> Walk<'a> {
    /// Covers the circuits of this branch with between 1 and `room` members among the first `left` columns of the order.
    fn visit(&mut self, mut link: Link, quotient: &Quotient, mut left: usize, room: usize) -> Result<(), Fault> {
        let order = &self.design.order;
        if room == 0 {
            return Ok(());
        }
        if room <= 2 {
            // Modulo the groups met, the last members are one zero vector, or two proportional ones.
            for j in (0..left).filter(|&j| quotient.may_be_zero(j)) {
                self.examine(&[&order[j..=j]])?;
            }
            let classes = if room == 2 { quotient.classes(left) } else { Vec::new() };
            for class in classes {
                for (count, &j) in class.iter().enumerate() {
                    class[..count].iter().try_for_each(|&i| self.examine(&[&order[i..=i], &order[j..=j]]))?;
                }
            }
            return Ok(());
        }
        while left > 0 {
            let step =
                self.design.step(link).ok_or(Fault::Rejected(Rejection::MissingBlock { columns: left, room }))?;
            let kept = left.saturating_sub(step.group);
            let (smaller, has_dependent) = quotient.modulo_group(kept, left);
            // A circuit that ends in this group has its last column in the span of those before it.
            if has_dependent {
                self.examine(&[&order[kept..left]])?;
            }
            self.met.push(&order[kept..left]);
            self.visit(step.met, &smaller, kept, room - 1)?;
            self.met.pop();
            (link, left) = (step.missed, kept);
        }
        Ok(())
    }

    fn examine(&mut self, last_groups: &[&'a [usize]]) -> Result<(), Fault> {
        self.circuits.decide_all(&[&self.met, last_groups].concat())
    }
}
