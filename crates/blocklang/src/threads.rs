//! Independent jobs that each have a time limit.

use crate::error::{Error, Result};
use std::sync::Mutex;

/// Folds `work` over the items, in no fixed order, with as many items under way as there are threads.
///
/// Each item runs in a pool of one thread. In a shared pool, a thread that waits for part of its own
/// item picks up another item, and the first one's clock runs on.
pub(crate) fn try_fold_each<I: Send, T, S: Send>(
    items: impl Iterator<Item = I> + Send,
    start: S,
    work: impl Fn(I) -> Result<T> + Sync,
    add: impl Fn(S, T) -> S + Sync,
) -> Result<S> {
    let shared = Mutex::new((items, Some(Ok(start))));
    let lock = || shared.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    let next = || {
        let (items, sum) = &mut *lock();
        matches!(sum, Some(Ok(_))).then(|| items.next())?
    };
    let drain = || {
        while let Some(item) = next() {
            let outcome = work(item);
            let sum = &mut lock().1;
            *sum = sum.take().map(|sum| Ok(add(sum?, outcome?)));
        }
    };
    let pools = (0..rayon::current_num_threads())
        .map(|_| rayon::ThreadPoolBuilder::new().num_threads(1).build());
    let pools: Vec<_> = pools
        .collect::<Result<_, _>>()
        .map_err(|error| Error::limit(format!("{error}; lower --threads")))?;
    std::thread::scope(|scope| {
        pools.iter().for_each(|pool| drop(scope.spawn(|| pool.install(drain))))
    });
    lock().1.take().unwrap_or_else(|| Err(Error::internal("a job's result was lost")))
}
