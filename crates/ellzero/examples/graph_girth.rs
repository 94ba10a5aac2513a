//! The girth of a matroid that is given only by a test for independence: here, the shortest cycle of a graph.

use ellzero::Run;
use ellzero::matroid::Independence;
use ellzero::spark_ip::{Answer, Error, Spark};

type Edge = (usize, usize);

/// In the graphic matroid, a set of edges is independent if it holds no cycle.
fn is_forest(vertices: usize, edges: &[Edge], set: &[usize]) -> bool {
    let mut parent: Vec<usize> = (0..vertices).collect();
    set.iter().all(|&edge| {
        let root = |mut vertex: usize| {
            while parent[vertex] != vertex {
                vertex = parent[vertex];
            }
            vertex
        };
        let (u, v) = (root(edges[edge].0), root(edges[edge].1));
        parent[u] = v;
        u != v
    })
}

fn shortest_cycles(vertices: usize, edges: &[Edge]) -> Result<Answer, Error> {
    let graphic = Independence::new(edges.len(), |set: &[usize]| is_forest(vertices, edges, set));
    Spark::of_matroid(&graphic).all(100).solve(&Run::default())
}

/// The Heawood graph: 14 vertices, and 28 shortest cycles of 6 edges.
fn heawood() -> Vec<Edge> {
    (0..14).map(|v| (v, (v + 1) % 14)).chain((0..14).step_by(2).map(|v| (v, (v + 5) % 14))).collect()
}

fn main() -> Result<(), Error> {
    let answer = shortest_cycles(14, &heawood())?;
    println!("girth {:?}: {} cycles, such as the edges {:?}", answer.objective, answer.supports.len(), answer.support);
    Ok(())
}

#[cfg(test)]
mod tests {
    use ellzero::Status;

    use super::*;

    #[test]
    fn the_heawood_graph_has_28_hexagons_and_no_shorter_cycle() {
        let answer = shortest_cycles(14, &heawood()).unwrap();
        assert_eq!((answer.status, answer.objective), (Status::Optimal, Some(6)));
        assert_eq!((answer.supports.len(), answer.has_all_supports), (28, true));
    }

    #[test]
    fn a_tree_has_no_cycle_and_a_loop_is_one() {
        assert_eq!(shortest_cycles(3, &[(0, 1), (1, 2)]).unwrap().status, Status::Infeasible);
        assert_eq!(shortest_cycles(2, &[(1, 1), (0, 1), (0, 0), (1, 0)]).unwrap().supports, [[0], [2]]);
    }
}
