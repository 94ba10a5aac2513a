//! What a selection must achieve to be of interest. All goals reach the methods in this one form.

/// The relative slack with which weights are compared, since their sums are rounded.
pub(crate) const WEIGHT_SLACK: f64 = 1e-12;

/// A selection is of interest when its loss is below the threshold for its weight. The threshold never
/// rises with the weight.
#[derive(Clone, Debug)]
pub(crate) struct Threshold {
    /// Nothing heavier is of interest.
    pub(crate) capacity: f64,
    pub(crate) shape: Shape,
}

/// How the threshold depends on the weight, up to the capacity.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// The same loss for every weight, where a lower loss is better.
    Best(f64),
    /// The same loss for every weight, where a lower weight is better.
    Enough(f64),
    /// `cutoff - price * weight`.
    Priced { cutoff: f64, price: f64 },
    /// A loss for each whole size; a weight counts as the next whole size.
    Steps(Vec<f64>),
}

impl Threshold {
    #[inline]
    pub(crate) fn at(&self, weight: f64) -> f64 {
        if weight > self.capacity {
            return f64::NEG_INFINITY;
        }
        match &self.shape {
            Shape::Best(loss) | Shape::Enough(loss) => *loss,
            Shape::Priced { cutoff, price } => cutoff - price * weight,
            Shape::Steps(losses) => losses.get(whole_size(weight)).copied().unwrap_or(f64::NEG_INFINITY),
        }
    }

    /// Whether taking units of this total weight is at least as good as taking only some of them.
    pub(crate) fn prefers_all(&self, weight: f64) -> bool {
        matches!(self.shape, Shape::Best(_)) && weight <= self.capacity
    }
}

/// The least whole size that admits a weight.
#[inline]
pub(crate) fn whole_size(weight: f64) -> usize {
    (weight * (1.0 - WEIGHT_SLACK)).ceil() as usize
}

/// Where a method learns the threshold and hands in selections.
pub(crate) trait Judge {
    fn threshold(&self) -> &Threshold;

    /// Fits the units and keeps them if they are an improvement, which lowers the threshold.
    fn offer(&mut self, units: &[usize]);
}
