//! A new separator, added to Spark-IP from outside. It borrows the matrix, shows in the statistics and has a switch.

use ellzero::engine::{Component, Kind, Plugins, Row, Separation, SeparationContext, Separator};
use ellzero::spark_ip::{Answer, Error, Spark};
use ellzero::{Matrix, Run, Settings};

const ROW_PAIRS: Component = Component::new("row-pairs", Kind::Separator, "Cycle cuts from combinations of two rows");

/// Eliminates a column between two rows. No circuit meets what is left in exactly one column.
#[derive(Clone)]
struct RowPairs<'a> {
    matrix: &'a Matrix,
}

impl RowPairs<'_> {
    /// The columns that are nonzero in the combination of two rows which cancels `pivot`. Fractions decide that, as a
    /// column wrongly taken for zero would make the cut invalid.
    fn support(&self, [first, second]: [usize; 2], pivot: usize) -> Vec<usize> {
        let entry = |row, column| self.matrix.entry(row, column).to_rational();
        let cancels = |&j: &usize| entry(first, j) * entry(second, pivot) == entry(second, j) * entry(first, pivot);
        (0..self.matrix.columns()).filter(|j| !cancels(j)).collect()
    }
}

impl Separator for RowPairs<'_> {
    fn separate(&mut self, context: &mut SeparationContext) -> Separation {
        let y = context.point().to_vec();
        for pivot in (0..y.len()).filter(|&j| y[j] > 0.1) {
            let rows: Vec<usize> = self.matrix.column(pivot).map(|(row, _)| row).collect();
            for pair in rows.array_windows() {
                let support = self.support(*pair, pivot);
                let total: f64 = support.iter().map(|&j| y[j]).sum();
                for &heavy in support.iter().filter(|&&j| y[j] > total - y[j] + 1e-6) {
                    let entries = support.iter().map(|&j| (j, if j == heavy { -1.0 } else { 1.0 }));
                    context.add_cut(Row::at_least(entries, 0.0));
                }
            }
        }
        Separation::Continue
    }
}

fn spark_with_row_pairs(matrix: &Matrix, run: &Run) -> Result<Answer, Error> {
    // Names in the settings are checked against the solver's components and ours.
    run.settings().validate(&[ellzero::spark_ip::components(), vec![ROW_PAIRS]].concat())?;
    let mut plugins = Plugins::new();
    plugins.add_separator(ROW_PAIRS, RowPairs { matrix });
    Spark::new(matrix).plugins(&plugins).solve(run)
}

/// The signed incidence matrix of the Petersen graph. Its circuits are the graph's cycles, so its spark is 5.
fn petersen() -> Result<Matrix, Error> {
    let edges = (0..5).flat_map(|v| [(v, (v + 1) % 5), (v, v + 5), (v + 5, (v + 2) % 5 + 5)]);
    Ok(Matrix::from_triplets(10, 15, edges.enumerate().flat_map(|(e, (u, v))| [(u, e, 1.0), (v, e, -1.0)]))?)
}

fn main() -> Result<(), Error> {
    for settings in [Settings::new(), Settings::new().disable("row-pairs")] {
        let run = Run::new(settings);
        let answer = spark_with_row_pairs(&petersen()?, &run)?;
        let cuts = run.report().component("row-pairs").map(|own| own.effect.cuts);
        println!("spark {:?} in {} nodes; cuts from row-pairs: {cuts:?}", answer.objective, run.report().nodes);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cuts_under(settings: Settings) -> Option<u64> {
        let run = Run::new(settings.threads(1));
        let answer = spark_with_row_pairs(&petersen().unwrap(), &run).unwrap();
        assert_eq!((answer.status, answer.objective), (ellzero::Status::Optimal, Some(5)));
        run.report().component("row-pairs").map(|own| own.effect.cuts)
    }

    #[test]
    fn the_separator_shows_in_the_statistics_and_obeys_its_switch() {
        assert!(cuts_under(Settings::new()) > Some(0));
        assert!(cuts_under(Settings::new().disable("heuristics").disable("separators").enable("row-pairs")) > Some(0));
        assert_eq!(cuts_under(Settings::new().disable("row-pairs")), None);
    }

    #[test]
    fn a_misspelt_switch_gets_the_name() {
        let error = spark_with_row_pairs(&petersen().unwrap(), &Run::new(Settings::new().disable("rowpairs")));
        assert!(error.unwrap_err().to_string().contains("did you mean `row-pairs`?"));
    }
}
