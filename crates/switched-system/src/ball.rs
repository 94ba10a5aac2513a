//! Decides whether the polyhedron meets a Euclidean ball, by Wolfe's method for the point of least norm.
//!
//! The method keeps a few vertices of the polyhedron and the shortest point `r` of their convex hull. The LP then finds the
//! vertex that lies farthest against `r`. Either that vertex joins the others and `r` gets shorter, or the LP's duals
//! separate the polyhedron from the ball. Those duals are a Farkas ray like any other, and are checked as one.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use lp_core::{Limits, Lp, Status};
use matroid::{Stop, Stopped};

use crate::oracle::Probe;
use crate::ray::Ray;
use crate::scaled::Scaled;

/// The method ends after about as many steps as the ball has dimensions. This many times more means that it stalls.
const STEPS_PER_DIMENSION: usize = 50;

/// A step that promises to shorten `r` by less than this share is lost in rounding.
const PROGRESS: f64 = 1e-12;

/// The Euclidean norm of these entries of `x`, in the caller's units, is at most the radius.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub(crate) columns: Range<usize>,
    pub(crate) radius: f64,
}

struct Vertex {
    x: Vec<f64>,
    /// Its entries in the ball's columns, in radii.
    r: Vec<f64>,
    share: f64,
}

impl Ball {
    /// The ball's entries of a scaled point, in radii.
    pub(crate) fn entries(&self, scaled: &Scaled, x: &[f64]) -> Vec<f64> {
        self.columns.clone().map(|column| x[column] * (scaled.units[column] / self.radius)).collect()
    }

    /// Goes on from an LP that has found a point of the polyhedron, and leaves the shortest point found in `x`. With
    /// `shortest` set, it does not stop at the first point inside the ball.
    pub(crate) fn search(
        &self,
        lp: &mut Lp,
        scaled: &Scaled,
        on: &FixedBitSet,
        x: &mut [f64],
        shortest: bool,
        stop: Stop,
    ) -> Result<Probe, Stopped> {
        let vertex = |lp: &Lp, share| Vertex { x: lp.values().to_vec(), r: self.entries(scaled, lp.values()), share };
        let (mut vertices, mut probe) = (vec![vertex(lp, 1.0)], Ok(Probe::Unknown));
        for _ in 0..STEPS_PER_DIMENSION * (self.columns.len() + 1) {
            x.fill(0.0);
            for Vertex { x: own, share, .. } in &vertices {
                x.iter_mut().zip(own).for_each(|(sum, value)| *sum += share * value);
            }
            let r = self.entries(scaled, x);
            let length = dot(&r, &r).sqrt();
            if length <= 1.0 + 0.75 * scaled.tolerance {
                probe = Ok(Probe::Feasible);
                if !shortest || length <= PROGRESS {
                    break;
                }
            }
            for (column, entry) in self.columns.clone().zip(&r) {
                lp.set_cost(column, entry / length * (scaled.units[column] / self.radius));
            }
            match lp.solve(&Limits::new().stop(stop)) {
                Status::Optimal => {}
                Status::Stopped => return Err(Stopped),
                _ => break,
            }
            if let Some(ray) = (lp.objective() > 1.0).then(|| Ray::check(scaled, lp.duals(), on)).flatten() {
                probe = Ok(Probe::Infeasible(ray));
                break;
            }
            vertices.push(vertex(lp, 0.0));
            if lp.objective() >= length * (1.0 - PROGRESS) || !shorten(&mut vertices) {
                break;
            }
        }
        self.columns.clone().for_each(|column| lp.set_cost(column, 0.0));
        probe
    }
}

pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Moves the shares towards the shortest point of the vertices' affine hull, dropping each vertex whose share reaches
/// zero on the way. Returns false if the vertices are affinely dependent.
fn shorten(vertices: &mut Vec<Vertex>) -> bool {
    while let Some(goal) = affine_minimum(vertices) {
        let reach = |place: usize| vertices[place].share / (vertices[place].share - goal[place]);
        let blocking =
            (0..goal.len()).filter(|&place| goal[place] < 0.0).min_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        let step = blocking.map_or(1.0, reach);
        vertices.iter_mut().zip(&goal).for_each(|(vertex, goal)| vertex.share += step * (goal - vertex.share));
        match blocking {
            Some(place) => _ = vertices.remove(place),
            None => return true,
        }
    }
    false
}

/// The shares, of sum 1, of the shortest point in the affine hull. It is least squares on the differences from the first
/// vertex, by modified Gram-Schmidt.
fn affine_minimum(vertices: &[Vertex]) -> Option<Vec<f64>> {
    let origin = &vertices[0].r;
    let mut basis: Vec<Vec<f64>> = Vec::new();
    let project = |basis: &[Vec<f64>], rest: &mut Vec<f64>| -> Vec<f64> {
        let part = |direction: &Vec<f64>| {
            let part = dot(direction, rest);
            rest.iter_mut().zip(direction).for_each(|(entry, along)| *entry -= part * along);
            part
        };
        basis.iter().map(part).collect()
    };
    let mut triangle = Vec::new();
    for vertex in &vertices[1..] {
        let mut rest: Vec<f64> = vertex.r.iter().zip(origin).map(|(own, first)| own - first).collect();
        let mut column = project(&basis, &mut rest);
        let length = Some(dot(&rest, &rest).sqrt()).filter(|length| *length > 1e-13)?;
        column.push(length);
        triangle.push(column);
        basis.push(rest.iter().map(|entry| entry / length).collect());
    }
    let mut shares = project(&basis, &mut origin.iter().map(|entry| -entry).collect());
    for (place, column) in triangle.iter().enumerate().rev() {
        shares[place] /= column[place];
        (0..place).for_each(|earlier| shares[earlier] -= shares[place] * column[earlier]);
    }
    shares.insert(0, 1.0 - shares.iter().sum::<f64>());
    Some(shares)
}
