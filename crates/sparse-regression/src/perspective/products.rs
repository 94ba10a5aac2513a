//! The inner products of many columns with the residuals, which is where wide data spends its time.
//!
//! `A'r = A'b - A'A x`, and x has few nonzeros, which change little from node to node. Once their
//! columns of `A'A` are stored, a node no longer reads the matrix at all.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::algebra::{add_multiple, dots, norm};
use crate::problem::Problem;

/// The most Gram columns that one pass over the matrix adds. With the residuals they make whole blocks of four.
const BATCH: usize = 11;

/// The columns between two looks at the stop flag.
const POLL_COLUMNS: usize = 2048;

/// Columns of `A'A`, shared by all workers. They take at most a quarter of the matrix's memory.
pub(crate) struct GramCache {
    columns: Vec<OnceLock<Vec<f64>>>,
    stored: AtomicUsize,
    capacity: usize,
}

impl GramCache {
    pub(crate) fn new(problem: &Problem) -> Self {
        let columns = (0..problem.columns()).map(|_| OnceLock::new()).collect();
        Self { columns, stored: AtomicUsize::new(0), capacity: problem.rows / 4 }
    }

    /// Fills `products[j]` for the `wanted` columns, where `residual` belongs to the nonzero `entries` of x.
    /// Returns a bound on the error per unit of column norm, or `None` if the run stops meanwhile.
    pub(super) fn fill(
        &self,
        problem: &Problem,
        mut entries: Vec<(usize, f64)>,
        residual: &[f64],
        wanted: &[usize],
        products: &mut [f64],
    ) -> Option<f64> {
        let rounding = ((problem.rows as f64).sqrt() + 4.0) * f64::EPSILON;
        let is_worthwhile = 4 * (entries.len() + 1) * problem.columns() < wanted.len() * problem.rows;
        if is_worthwhile && entries.iter().all(|&(j, _)| self.columns[j].get().is_some()) {
            products.copy_from_slice(&problem.correlations);
            let mut size = norm(&problem.target) + (2.0 * problem.offset).sqrt();
            for &(j, value) in &entries {
                add_multiple(products, -value, self.columns[j].get()?);
                size += value.abs() * problem.norms[j];
            }
            return Some((rounding + entries.len() as f64 * f64::EPSILON) * size);
        }
        entries.retain(|&(j, _)| is_worthwhile && self.columns[j].get().is_none());
        entries.sort_by(|a, b| (b.1.abs() * problem.norms[b.0]).total_cmp(&(a.1.abs() * problem.norms[a.0])));
        entries.truncate(BATCH.min(self.capacity.saturating_sub(self.stored.load(Ordering::Relaxed))));
        if entries.is_empty() {
            for chunk in wanted.chunks(POLL_COLUMNS) {
                if wanted.len() > POLL_COLUMNS && (problem.stop)() {
                    return None;
                }
                dots(
                    residual,
                    chunk.len(),
                    |at| problem.column(chunk[at]),
                    |at, product| products[chunk[at]] = product,
                );
            }
        } else {
            self.extend(problem, &entries, residual, products)?;
        }
        Some(rounding * norm(residual))
    }

    /// One pass over the matrix that gives both the products and the Gram columns of `missing`.
    fn extend(
        &self,
        problem: &Problem,
        missing: &[(usize, f64)],
        residual: &[f64],
        products: &mut [f64],
    ) -> Option<()> {
        let mut vectors: Vec<&[f64]> = missing.iter().map(|&(j, _)| problem.column(j)).collect();
        vectors.resize((missing.len() + 1).next_multiple_of(4), residual);
        let mut fresh = vec![vec![0.0; problem.columns()]; missing.len()];
        for j in 0..problem.columns() {
            if j % POLL_COLUMNS == 0 && (problem.stop)() {
                return None;
            }
            let store =
                |at: usize, product| *fresh.get_mut(at).map_or(&mut products[j], |column| &mut column[j]) = product;
            dots(problem.column(j), vectors.len(), |at| vectors[at], store);
        }
        for (&(j, _), column) in missing.iter().zip(fresh) {
            if self.columns[j].set(column).is_ok() {
                self.stored.fetch_add(1, Ordering::Relaxed);
            }
        }
        Some(())
    }
}
