//! Loops that use every thread of the current pool, and give the same bits on any number of them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use crate::parallel;

/// The most chunks whose results are held at once.
const WAVE: usize = 128;

/// Runs `work` on `0..count` in chunks of `size`, and hands the results to `take` in their order.
/// Whichever thread finishes the next one does that, while the others go on.
pub(crate) fn in_order<R: Send>(
    count: usize,
    size: usize,
    work: impl Fn(Range<usize>) -> R + Sync,
    mut take: impl FnMut(R) + Send,
) {
    let chunks = count.div_ceil(size);
    if chunks == 1 {
        return take(work(0..count));
    }
    let queue = Mutex::new((0, BTreeMap::new(), take));
    for first in (0..chunks).step_by(WAVE) {
        parallel::for_each(first..chunks.min(first + WAVE), |chunk| {
            let result = work(chunk * size..count.min((chunk + 1) * size));
            let (next, waiting, take) = &mut *queue.lock().unwrap_or_else(PoisonError::into_inner);
            waiting.insert(chunk, result);
            while let Some(result) = waiting.remove(next) {
                take(result);
                *next += 1;
            }
        });
    }
}
