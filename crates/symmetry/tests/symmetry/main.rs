//! The finder against brute force, and on matrices whose groups are known.

use rand::prelude::*;
use rand_chacha::ChaCha8Rng;
use symmetry::{Finder, Group, LabelledMatrix};

type Columns = Vec<Vec<(usize, u64)>>;

fn find(matrix: &LabelledMatrix, budget: u64) -> Group {
    Finder::new(matrix).budget(budget).find(&|| false).unwrap()
}

fn orbit_sizes(columns: &Columns, budget: u64) -> Vec<usize> {
    find(&LabelledMatrix::new(columns.clone()), budget).orbits().iter().map(Vec::len).collect()
}

fn quasi_cyclic(shifts: &[Vec<usize>], size: usize) -> Columns {
    let column = |j: usize| {
        shifts.iter().enumerate().map(|(block, row)| (block * size + (j + row[j / size]) % size, 1)).collect()
    };
    (0..shifts[0].len() * size).map(column).collect()
}

fn tanner() -> Columns {
    quasi_cyclic(&[vec![1, 2, 4, 8, 16], vec![5, 10, 20, 9, 18], vec![25, 19, 7, 14, 28]], 31)
}

fn shuffled(mut columns: Columns, rows: usize) -> Columns {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut places: Vec<usize> = (0..rows).collect();
    places.shuffle(&mut random);
    columns.shuffle(&mut random);
    columns.iter_mut().flatten().for_each(|entry| entry.0 = places[entry.0]);
    columns
}

fn permutations(length: usize) -> Vec<Vec<usize>> {
    let Some(last) = length.checked_sub(1) else { return vec![Vec::new()] };
    let inserted = |short: Vec<usize>| (0..length).map(move |at| [&short[..at], &[last], &short[at..]].concat());
    permutations(last).into_iter().flat_map(inserted).collect()
}

fn elements(group: &Group, columns: usize) -> Vec<Vec<usize>> {
    let mut elements = vec![(0..columns).collect::<Vec<_>>()];
    let mut next = 0;
    while next < elements.len() {
        for generator in group.generators() {
            let product: Vec<usize> = elements[next].iter().map(|&j| generator[j]).collect();
            if !elements.contains(&product) {
                elements.push(product);
            }
        }
        next += 1;
    }
    elements.sort();
    elements
}

#[test]
fn the_generators_give_exactly_the_group_that_brute_force_finds() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut nontrivial = 0;
    for _ in 0..400 {
        let (height, width, labels) = (random.random_range(0..6), random.random_range(0..7), random.random_range(2..4));
        let rows: Vec<Vec<u64>> =
            (0..height).map(|_| (0..width).map(|_| random.random_range(0..labels)).collect()).collect();
        let moved = |line: &[u64], image: &[usize]| image.iter().map(|&j| line[j]).collect::<Vec<_>>();
        let mut expected = permutations(width);
        expected.retain(|p| rows.iter().all(|row| rows.contains(&moved(row, p))));
        expected.sort();

        let column = |j: usize| (0..height).map(|i| (i, rows[i][j])).filter(|e| e.1 != 0).collect::<Vec<_>>();
        let matrix = LabelledMatrix::new((0..width).map(column));
        assert_eq!(elements(&find(&matrix, u64::MAX), width), expected, "{rows:?}");
        nontrivial += usize::from(expected.len() > 1);
    }
    assert!(nontrivial > 100);
}

#[test]
fn quasi_cyclic_shifts_need_no_budget() {
    assert_eq!(orbit_sizes(&tanner(), 0), [31; 5]);
    let interleaved: Columns = (0..155).map(|j| tanner()[j % 5 * 31 + j / 5].clone()).collect();
    assert_eq!(orbit_sizes(&interleaved, 0), [31; 5]);
}

#[test]
fn refinement_finds_the_whole_group_of_a_shuffled_code() {
    let columns = shuffled(tanner(), 93);
    assert_eq!(orbit_sizes(&columns, 0), [1; 155]);
    let group = find(&LabelledMatrix::new(columns), Finder::DEFAULT_BUDGET);
    assert_eq!(group.orbits().len(), 1);
    assert_eq!(elements(&group, 155).len(), 465);
    assert_eq!(group.images(&[0, 1, 2, 3]).count(), 465);
}

#[test]
fn regular_graphs_that_refinement_cannot_tell_apart_stay_apart() {
    let cycle =
        |first: usize, length: usize| (0..length).map(move |j| vec![(first + j, 1), (first + (j + 1) % length, 1)]);
    let columns: Columns = cycle(0, 6).chain(cycle(6, 3)).chain(cycle(9, 3)).collect();
    let group = find(&LabelledMatrix::new(columns), u64::MAX);
    assert_eq!(group.orbits(), [vec![0, 1, 2, 3, 4, 5], vec![6, 7, 8, 9, 10, 11]]);
}

#[test]
fn one_changed_entry_leaves_only_its_stabiliser() {
    let mut columns = tanner();
    columns[7][1].1 = 2;
    assert_eq!(orbit_sizes(&columns, u64::MAX), [1; 155]);
}

#[test]
fn only_permutations_are_automorphisms() {
    let matrix = LabelledMatrix::new([[(0, 1)], [(0, 1)]]);
    assert!(matrix.is_automorphism(&[1, 0]));
    for image in [&[0, 0][..], &[0, 2], &[0], &[1, 0, 2]] {
        assert!(!matrix.is_automorphism(image));
    }
}

#[test]
fn a_stopped_search_gives_no_group() {
    assert_eq!(Finder::new(&LabelledMatrix::new(tanner())).find(&|| true), None);
}
