//! The `information-sets` section: the Brouwer-Zimmermann bound on the distance of a binary code.
//!
//! The section names information sets, each with some *own* columns and a level. The checker enumerates every word with
//! at most that many ones on the set. A lighter word than the bound would have more than the level on each set, and so
//! a known least number on its own columns. The same holds for its images under the symmetries. On average over these,
//! a column of an orbit holds the orbit's ones divided by its size, which bounds the weight from below.

use std::collections::BTreeSet;

use crate::binary_code::{self, Bits, syndrome};
use crate::growth::orbit;
use crate::reader::Reader;
use crate::statement::{Field, Statement};
use crate::{Method, Rejection};

pub(crate) fn check(statement: &Statement, reader: &mut Reader<'_>) -> Result<(), Rejection> {
    if statement.field != Field::Binary || statement.target.is_some() {
        return Err(Rejection::WrongMethod(Method::InformationSets));
    }
    let length = statement.columns.len();
    let mut basis = binary_code::basis(statement);
    let divisor = reader.count(4, "divisor")?;
    if !binary_code::divides_weights(divisor, &basis) {
        return Err(Rejection::FalseParity);
    }
    let generators = read_symmetries(statement, &basis, reader)?;

    // How many sets own each column, and the ones that a word not enumerated has on all own columns together.
    let (mut owners, mut ones) = (vec![0; length], 0);
    let mut has_seen_every_word = false;
    for number in 0..reader.count(length, "number of information sets")? {
        let set = reader.indices(length, "column of an information set")?;
        let own = reader.set(length, "own column")?;
        let level = reader.count(basis.len(), "level")?;
        if !make_systematic(&mut basis, &set) || !own.iter().all(|column| set.contains(column)) {
            return Err(Rejection::FalseInformationSet(number));
        }
        check_sums(&basis, level, &mut Bits::new(length, []), statement.bound)?;
        own.iter().for_each(|&column| owners[column] += 1);
        ones += (level + 1).saturating_sub(set.len() - own.len());
        has_seen_every_word |= level == basis.len();
    }

    let mut proven = usize::MAX;
    let mut unseen: BTreeSet<usize> = (0..length).collect();
    while let Some(column) = unseen.pop_first() {
        let orbit = orbit(&generators, column);
        let owned: usize = orbit.iter().map(|&column| owners[column]).sum();
        if ones == 0 || owned > 0 {
            proven = proven.min((ones * orbit.len()).div_ceil(owned.max(1)).max(1).next_multiple_of(divisor));
        }
        orbit.iter().for_each(|column| _ = unseen.remove(column));
    }
    if has_seen_every_word || proven >= statement.bound { Ok(()) } else { Err(Rejection::WeakEnumeration(proven)) }
}

/// Reads permutations of the columns, and checks that each maps the words of a basis to words.
fn read_symmetries(
    statement: &Statement,
    basis: &[Bits],
    reader: &mut Reader<'_>,
) -> Result<Vec<Vec<usize>>, Rejection> {
    let length = statement.columns.len();
    let mut generators = Vec::new();
    for number in 0..reader.count(usize::MAX, "number of symmetries")? {
        let image = reader.indices(length, "image of a column")?;
        let is_kept = |word: &Bits| syndrome(statement, word.ones().map(|column| image[column])).weight() == 0;
        if BTreeSet::from_iter(&image).len() < length || !basis.iter().all(is_kept) {
            return Err(Rejection::FalseSymmetry(number));
        }
        generators.push(image);
    }
    Ok(generators)
}

/// Changes the basis so that on `set` it is the identity, and says whether that is possible.
fn make_systematic(basis: &mut [Bits], set: &[usize]) -> bool {
    for (place, &column) in set.iter().enumerate() {
        let Some(found) = (place..basis.len()).find(|&other| basis[other].has(column)) else { return false };
        basis.swap(place, found);
        let pivot = basis[place].clone();
        basis.iter_mut().filter(|word| word.has(column)).for_each(|word| word.add(&pivot));
        basis[place] = pivot;
    }
    set.len() == basis.len()
}

/// Checks that `sum` plus from 1 to `most` of `words` is never lighter than `bound`.
fn check_sums(words: &[Bits], most: usize, sum: &mut Bits, bound: usize) -> Result<(), Rejection> {
    if most == 0 {
        return Ok(());
    }
    for (place, word) in words.iter().enumerate() {
        if sum.weight_of_sum(word) < bound {
            sum.add(word);
            return Err(Rejection::SmallerSolution(sum.ones().collect()));
        }
        if most > 1 {
            sum.add(word);
            check_sums(&words[place + 1..], most - 1, sum, bound)?;
            sum.add(word);
        }
    }
    Ok(())
}
