//! Small systems with many ties, under every method and random component settings.

use bnc_engine::{Run, Settings, Status, builtin};
use problem_data::Matrix;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sparse_recovery::{Arithmetic, BigM, Method, Recovery, components, presets};

const METHODS: [Method; 7] =
    [Method::Auto, Method::Classes, Method::Classes, Method::Classes, Method::Growth, Method::Pigeonhole, Method::Lp];

/// The columns of A, then b.
struct System(Vec<Vec<i128>>);

impl System {
    fn random(random: &mut ChaCha8Rng) -> Self {
        let (rows, count, zeros) = (random.random_range(2..8), random.random_range(2..12), random.random_range(1..9));
        let mut entry = || *[1, 1, -1, 2].get(random.random_range(0..4 + zeros)).unwrap_or(&0);
        let mut columns: Vec<Vec<i128>> = (0..count).map(|_| (0..rows).map(|_| entry()).collect()).collect();
        let x: Vec<i128> = (0..count).map(|_| entry()).collect();
        let mut target: Vec<i128> = (0..rows).map(|i| (0..count).map(|j| columns[j][i] * x[j]).sum()).collect();
        target[0] += i128::from(random.random_bool(0.2));
        columns.push(target);
        Self(columns)
    }

    /// Fraction-free elimination.
    fn rank(&self, columns: &[usize]) -> usize {
        let mut left: Vec<Vec<i128>> = columns.iter().map(|&j| self.0[j].clone()).collect();
        let (mut rank, mut previous) = (0, 1);
        while let Some(pivot) = left.pop() {
            let Some(row) = pivot.iter().position(|&entry| entry != 0) else { continue };
            for column in &mut left {
                *column =
                    (0..pivot.len()).map(|i| (column[i] * pivot[row] - pivot[i] * column[row]) / previous).collect();
            }
            (rank, previous) = (rank + 1, pivot[row]);
        }
        rank
    }

    /// Every smallest support, in lexicographic order.
    fn optima(&self) -> Vec<Vec<usize>> {
        let count = self.0.len() - 1;
        let spans = |set: &Vec<usize>| self.rank(set) == self.rank(&[set, &[count][..]].concat());
        let of_size = |size| {
            let sets = (0..1u32 << count).filter(|set| set.count_ones() == size);
            sets.map(|set| (0..count).filter(|j| set >> j & 1 == 1).collect()).filter(spans).collect::<Vec<_>>()
        };
        let mut optima = (0..=count as u32).map(of_size).find(|sets| !sets.is_empty()).unwrap_or_default();
        optima.sort();
        optima
    }

    /// A with its columns in this order and scaled by these factors, and b.
    fn matrices(&self, columns: &[(usize, f64)]) -> (Matrix, Matrix) {
        let build = |columns: &[(usize, f64)]| {
            let entries =
                columns.iter().flat_map(|&(j, scale)| self.0[j].iter().map(move |&entry| entry as f64 * scale));
            Matrix::from_column_major(self.0[0].len(), columns.len(), entries.collect()).unwrap()
        };
        (build(columns), build(&[(self.0.len() - 1, 1.0)]))
    }

    fn plain(&self) -> (Matrix, Matrix) {
        self.matrices(&(0..self.0.len() - 1).map(|j| (j, 1.0)).collect::<Vec<_>>())
    }
}

fn random_settings(random: &mut ChaCha8Rng, method: Method) -> Settings {
    let mut settings = Settings::new().threads(random.random_range(1..3)).seed(random.random());
    if method == Method::Auto && random.random() {
        return settings.preset(&presets()[random.random_range(0..4)]);
    }
    for component in components().iter().chain(builtin::COMPONENTS).filter(|each| each.kind.is_optional()) {
        settings.switches.push((component.name.into(), random.random()));
    }
    if method == Method::Auto { settings } else { settings.enable("value-classes").enable("subtree-solvers") }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_setting_finds_the_optima(seed: u64, method in prop::sample::select(&METHODS[..]), is_exact: bool, lists: bool) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let system = System::random(&mut random);
        let ((a, b), optima) = (system.plain(), system.optima());
        let arithmetic = if is_exact { Arithmetic::Exact } else { Arithmetic::Float };
        let mut recovery = Recovery::new(&a, &b).method(method).arithmetic(arithmetic);
        recovery = optima.last().cloned().into_iter().fold(recovery, Recovery::known_solution);
        recovery = if lists { recovery.all(1000) } else { recovery };
        let answer = recovery.solve(&Run::new(random_settings(&mut random, method))).unwrap();

        prop_assert_eq!(answer.status, if optima.is_empty() { Status::Infeasible } else { Status::Optimal });
        prop_assert!(optima.is_empty() || optima.contains(&answer.support));
        prop_assert!(answer.unique.is_none_or(|unique| unique == (optima.len() == 1)));
        if lists {
            prop_assert_eq!(&answer.supports, &optima);
        }
    }

    #[test]
    fn permuting_and_scaling_columns_changes_nothing(seed: u64, method in prop::sample::select(&METHODS[..])) {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let system = System::random(&mut random);
        let mut columns: Vec<_> = (0..system.0.len() - 1).map(|j| (j, random.random_range(-25.0..25.0f64).exp())).collect();
        columns.shuffle(&mut random);
        let ((a, b), optima) = (system.matrices(&columns), system.optima());
        let answer = Recovery::new(&a, &b).method(method).unique().solve(&Run::new(Settings::new().threads(1))).unwrap();
        let mut support: Vec<usize> = answer.support.iter().map(|&j| columns[j].0).collect();
        support.sort_unstable();
        prop_assert!(answer.status.is_proven() && (optima.is_empty() || optima.contains(&support)));
        prop_assert_eq!(answer.unique, (!optima.is_empty()).then_some(optima.len() == 1));
    }
}

#[test]
fn every_certificate_verifies() {
    let (mut random, folder) = (ChaCha8Rng::seed_from_u64(2), tempfile::tempdir().unwrap());
    let path = folder.path().join("proof");
    for &method in METHODS.iter().cycle().take(150) {
        let system = System::random(&mut random);
        let ((a, b), run) = (system.plain(), Run::new(random_settings(&mut random, method)));
        Recovery::new(&a, &b).method(method).certificate(&path).solve(&run).unwrap();
        let proven = certificate::verify(std::fs::File::open(&path).unwrap(), &a, Some(&b)).unwrap();
        assert_eq!(proven.optimum(), system.optima().first().map(Vec::len));
        std::fs::remove_file(&path).unwrap();
    }
}

#[test]
fn a_large_enough_m_gives_the_optimum() {
    let mut random = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..60 {
        let system = System::random(&mut random);
        let (a, b) = system.plain();
        let answer = BigM::new(&a, &b, 1e4).solve(&Run::new(Settings::new().threads(1))).unwrap();
        assert!(answer.status.is_proven() && answer.residual.is_none_or(|residual| residual < 1e-7));
        assert_eq!(answer.objective, system.optima().first().map(Vec::len));
    }
}
