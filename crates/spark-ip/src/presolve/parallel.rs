//! Classes of parallel columns, by sorting on a key that parallel columns share.

use dashu::base::Gcd;
use dashu::integer::{IBig, UBig};
use matroid::{Field, Float, Prime, Stop, Stopped, Vectors};

use crate::Columns;

/// The classes of two or more parallel columns, each ascending. Columns of length zero are left out.
pub(super) fn classes(columns: &Columns, lengths: &[usize], stop: Stop) -> Result<Vec<Vec<usize>>, Stopped> {
    let (keys, window) = keys(columns, stop)?;
    let mut order: Vec<usize> = (0..keys.len()).filter(|&j| lengths[j] > 0).collect();
    order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));

    let mut classes: Vec<Vec<usize>> = Vec::new();
    'columns: for column in order {
        for class in classes.iter_mut().rev().take_while(|class| keys[column] - keys[class[0]] <= window) {
            if columns.oracle().rank(&[class[0], column], stop)? == 1 {
                class.push(column);
                continue 'columns;
            }
        }
        classes.push(vec![column]);
    }
    classes.retain(|class| class.len() > 1);
    classes.iter_mut().for_each(|class| class.sort_unstable());
    classes.sort_unstable();
    Ok(classes)
}

/// A key for each column, and how far apart the keys of parallel columns can be.
fn keys(columns: &Columns, stop: Stop) -> Result<(Vec<f64>, f64), Stopped> {
    Ok(match columns {
        Columns::Exact(exact) => {
            let key = |j| Stopped::check(stop).map(|()| direction_key(&exact.integer_column(j)));
            ((0..exact.columns()).map(key).collect::<Result<_, _>>()?, 0.0)
        }
        // Unit columns that are parallel within the tolerance differ, up to sign, by twice that in each row.
        Columns::Float(vectors) => (projections(vectors), 4.0 * vectors.field().tolerance() * vectors.rows() as f64),
    })
}

/// A hash of an integer vector that no nonzero factor changes.
fn direction_key(column: &[(usize, IBig)]) -> f64 {
    let Some((_, first)) = column.first() else { return 0.0 };
    let content = column.iter().fold(UBig::ZERO, |content, (_, value)| match content.is_one() {
        true => content,
        false => value.gcd(&content),
    });
    let (divisor, prime) = (content * first.signum(), Prime::first());
    let term = |(i, value): &(usize, _)| prime.mul(&(scramble(*i) >> 3), &prime.big_element(&(value / &divisor)));
    column.iter().fold(0, |sum, entry| prime.add(&sum, &term(entry))) as f64
}

/// |rᵀa| for each column a and a fixed irregular r with entries in [0, 1].
fn projections(vectors: &Vectors<Float>) -> Vec<f64> {
    let term = |(i, value): &(usize, f64)| value * (scramble(*i) as f64 / u64::MAX as f64);
    (0..vectors.columns()).map(|j| vectors.column(j).iter().map(term).sum::<f64>().abs()).collect()
}

fn scramble(row: usize) -> u64 {
    let product = (row as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (product ^ (product >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
