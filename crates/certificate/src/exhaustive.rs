//! The `exhaustive` section: it is empty, and the checker tries every support below the bound.
//!
//! Sets are screened modulo a prime. A set that is independent modulo the prime, together with the target if there is
//! one, is independent over the rationals and so no solution. Every other set is decided exactly.

use crate::Rejection;
use crate::rank::{Echelon, residues};
use crate::statement::Statement;

pub(crate) fn check(statement: &Statement) -> Result<(), Rejection> {
    let Some(largest) = statement.bound.checked_sub(1) else { return Ok(()) };
    let modulus = statement.modulus();
    let residues_of = |column: usize| residues(&statement.integers[column], statement.rows, modulus);
    let count = statement.columns.len();
    let mut echelon = Echelon::new(modulus);
    // The target is primitive, so it vanishes modulo the prime only if it is zero.
    if statement.target.is_some() && !echelon.push(residues_of(count)) {
        return Err(Rejection::SmallerSolution(Vec::new()));
    }
    let base_rank = echelon.rank();
    let (mut chosen, mut ranks_before, mut next) = (Vec::new(), Vec::new(), 0);
    loop {
        if next < count && chosen.len() < largest {
            chosen.push(next);
            ranks_before.push(echelon.rank());
            echelon.push(residues_of(next));
            if echelon.rank() < base_rank + chosen.len() && statement.is_solution(&chosen) {
                return Err(Rejection::SmallerSolution(chosen));
            }
            next += 1;
        } else if let (Some(last), Some(rank)) = (chosen.pop(), ranks_before.pop()) {
            echelon.truncate(rank);
            next = last + 1;
        } else {
            return Ok(());
        }
    }
}
