//! The best time of several.

use std::time::{Duration, Instant};

/// Times `job`, which returns whether it did anything.
pub fn keep_best(best: &mut Option<Duration>, job: impl FnOnce() -> bool) -> bool {
    let start = Instant::now();
    let done = job();
    let time = start.elapsed();
    if done {
        *best = Some(best.map_or(time, |best| best.min(time)));
    }
    done
}
