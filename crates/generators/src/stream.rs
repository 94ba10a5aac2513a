//! The random streams of one seed.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

/// What a stream is used for. The numbers fix the instances, and must not change.
#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Matrix = 0,
    Solution = 1,
    Noise = 2,
    Shuffle = 3,
}

impl Stream {
    pub(crate) fn of(self, seed: u64) -> ChaCha8Rng {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(self as u64);
        random
    }
}

/// `count` distinct numbers below `size`, ascending.
pub(crate) fn subset(random: &mut ChaCha8Rng, size: usize, count: usize) -> Vec<usize> {
    let mut chosen = rand::seq::index::sample(random, size, count).into_vec();
    chosen.sort_unstable();
    chosen
}
