//! Fractions from their residues.

use dashu::base::{Abs, BitTest, DivRem, RemEuclid, UnsignedAbs};
use dashu::integer::IBig;

use crate::{Stop, Stopped};

/// Numerators and a positive common denominator, all below about the square root of the modulus, whose quotients have
/// the given residues. The caller must check them: too small a modulus can suggest wrong ones.
pub(super) fn reconstruct(residues: &[IBig], modulus: &IBig, stop: Stop) -> Result<Option<(Vec<IBig>, IBig)>, Stopped> {
    let bound = IBig::ONE << (modulus.unsigned_abs().bit_len().saturating_sub(2) / 2);
    let half = modulus >> 1;
    let balanced = |value: IBig| {
        let residue = IBig::from(value.rem_euclid(modulus));
        if residue > half { residue - modulus } else { residue }
    };

    // The entries of a solution share most of their denominator, so Euclid's algorithm rarely runs twice.
    let mut denominator = IBig::ONE;
    for residue in residues {
        Stopped::check(stop)?;
        let (mut larger, mut smaller) = (modulus.clone(), balanced(residue * &denominator).abs());
        let (mut previous, mut factor) = (IBig::ZERO, IBig::ONE);
        while smaller > bound {
            Stopped::check(stop)?;
            let (quotient, rest) = larger.div_rem(&smaller);
            let next = previous - quotient * &factor;
            (larger, smaller, previous, factor) = (smaller, rest, factor, next);
        }
        denominator *= factor.abs();
        if denominator > bound {
            return Ok(None);
        }
    }
    let numerators = residues.iter().map(|residue| Stopped::check(stop).map(|()| balanced(residue * &denominator)));
    Ok(Some((numerators.collect::<Result<_, _>>()?, denominator)))
}
