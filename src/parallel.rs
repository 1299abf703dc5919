//! Sharing the work of one case among the idle threads of the current rayon pool.
//!
//! A thread that waits in one of rayon's own joins takes up other jobs of the pool, and those are
//! whole cases. Such a case could wait for the memory budget or for ARPACK's lock, which the case
//! below it on the same stack holds. Here the caller does the work itself, idle threads may join
//! in, and the caller waits for nothing but items that they have begun.

use std::any::Any;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

/// Vectors are summed in parts of this length, whatever the number of threads.
pub(crate) const PART: usize = 8192;

/// A pass over fewer entries takes less time than waking a thread.
const LEAST_SHARED: usize = 60_000;

/// Does `work` on every item, in any order. A single item never touches the pool.
pub(crate) fn for_each<I>(items: I, work: impl Fn(I::Item) + Sync)
where
    I: ExactSizeIterator + Send,
{
    let (count, items) = (items.len(), Mutex::new(items));
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    share(count, &|| std::iter::from_fn(next).for_each(&work));
}

/// As [`for_each`], with the results in the order of the items.
pub(crate) fn map<I, R: Send>(items: I, work: impl Fn(I::Item) -> R + Sync) -> Vec<R>
where
    I: ExactSizeIterator + Send,
{
    let mut results: Vec<Option<R>> = (0..items.len()).map(|_| None).collect();
    for_each(items.zip(&mut results), |(item, result)| *result = Some(work(item)));
    results.into_iter().flatten().collect()
}

/// `0..count` in consecutive ranges of `length`.
pub(crate) fn ranges(count: usize, length: usize) -> impl ExactSizeIterator<Item = Range<usize>> {
    (0..count).step_by(length).map(move |start| start..count.min(start + length))
}

/// How many of `count` items to hand out at a time, if they touch `entries` numbers in all. It
/// depends on the pool, so it is for work whose result does not depend on the split.
pub(crate) fn portion(count: usize, entries: usize) -> usize {
    let threads = if entries < LEAST_SHARED { 1 } else { rayon::current_num_threads() };
    count.div_ceil(if threads == 1 { 1 } else { 4 * threads }).max(1)
}

type OnPart<'a, const N: usize, const K: usize> =
    dyn Fn(Range<usize>, [&mut [f64]; N]) -> [f64; K] + Sync + 'a;

/// Does `work` on each part of `vectors`, which have the given `length`, and adds up what it returns.
pub(crate) fn sum_parts<const N: usize, const K: usize>(
    length: usize,
    vectors: [&mut [f64]; N],
    work: &OnPart<N, K>,
) -> [f64; K] {
    if length <= PART {
        return work(0..length, vectors);
    }
    let mut sums = vec![[0.0; K]; length.div_ceil(PART)];
    let parts = portion(sums.len(), length);
    let mut rests = vectors.map(|vector| vector.chunks_mut(parts * PART));
    let portions = sums.chunks_mut(parts).enumerate().map(|(index, sums)| {
        (index * parts, sums, rests.each_mut().map(|rest| rest.next().unwrap_or_default()))
    });
    for_each(portions, |(first, sums, vectors)| {
        let mut rests = vectors.map(|vector| vector.chunks_mut(PART));
        for (sum, part) in sums.iter_mut().zip(first..) {
            let range = part * PART..length.min((part + 1) * PART);
            *sum = work(range, rests.each_mut().map(|rest| rest.next().unwrap_or_default()));
        }
    });
    std::array::from_fn(|k| sums.iter().map(|sum| sum[k]).sum())
}

/// Does `work` on each part of `vector`.
pub(crate) fn update(vector: &mut [f64], work: impl Fn(Range<usize>, &mut [f64]) + Sync) {
    sum_parts(vector.len(), [vector], &|range, [part]| {
        work(range, part);
        []
    });
}

/// Runs `kernel` with the widest vector instructions of this processor. Only what is inlined into
/// it gains. Nothing is fused or reordered, so the bits stay the same.
#[inline(always)]
pub(crate) fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(kernel)
}

type Task<'a> = &'a (dyn Fn() + Sync);

/// A task that other threads may join for as long as it is open.
struct Offer {
    task: RwLock<Option<Task<'static>>>,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

/// Closes an offer, which waits for those who took it.
struct Closer<'a>(&'a Offer);

impl Drop for Closer<'_> {
    fn drop(&mut self) {
        // The last items are usually about to end, and sleeping would take longer.
        let lock = &self.0.task;
        let soon =
            (0..2000).find_map(|_| lock.try_write().inspect_err(|_| std::hint::spin_loop()).ok());
        *soon.unwrap_or_else(|| lock.write().unwrap_or_else(PoisonError::into_inner)) = None;
    }
}

/// Runs `task` here, and on idle threads too, up to `most` at once.
fn share(most: usize, task: Task) {
    let others = if most > 1 { most.min(rayon::current_num_threads()) - 1 } else { 0 };
    if others == 0 {
        return task();
    }
    // SAFETY: the reference is reached only under the read lock, and `closer` takes it away under
    // the write lock before this function returns or unwinds.
    #[allow(unsafe_code)]
    let lent = unsafe { std::mem::transmute::<Task<'_>, Task<'static>>(task) };
    let offer = Arc::new(Offer { task: RwLock::new(Some(lent)), panic: Mutex::new(None) });
    let closer = Closer(&offer);
    invite(&offer, others);
    task();
    drop(closer);
    let panic = offer.panic.lock().unwrap_or_else(PoisonError::into_inner).take();
    if let Some(panic) = panic {
        resume_unwind(panic);
    }
}

/// Each thread that comes invites the next ones, so a busy pool is left with one stale job.
fn invite(offer: &Arc<Offer>, threads: usize) {
    if threads == 0 {
        return;
    }
    let offer = Arc::clone(offer);
    rayon::spawn(move || {
        let open = offer.task.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(task) = *open {
            invite(&offer, threads / 2);
            invite(&offer, (threads - 1) / 2);
            if let Err(panic) = catch_unwind(AssertUnwindSafe(task)) {
                *offer.panic.lock().unwrap_or_else(PoisonError::into_inner) = Some(panic);
            }
        }
    });
}

#[cfg(test)]
mod tests {
    use rayon::prelude::*;

    use super::*;

    fn pool(threads: usize) -> rayon::ThreadPool {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap()
    }

    #[test]
    fn a_case_that_holds_a_lock_never_runs_another() {
        let lock = Mutex::new(());
        let total: usize = pool(4).install(|| {
            let case = |_| {
                let _held = lock.lock().unwrap();
                map(0..64_usize, |item| (0..=item).sum::<usize>()).iter().sum::<usize>()
            };
            (0..200).into_par_iter().map(case).sum()
        });
        assert_eq!(total, 200 * (63 * 64 * 65 / 6));
    }

    #[test]
    #[should_panic(expected = "item 37")]
    fn a_panic_reaches_the_caller() {
        pool(3).install(|| for_each(0..64, |item| assert!(item != 37, "item 37")));
    }
}
