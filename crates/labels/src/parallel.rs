use std::thread;

use markirovka_core::Result;

/// Fewer items than this are not worth a thread.
const SHARE: usize = 64;

/// Applies `work` to shares of `items` on all cores, and joins the results in order.
pub(crate) fn in_shares<T: Sync, U: Send>(
    items: &[T],
    work: impl Fn(&[T]) -> Result<Vec<U>> + Sync,
) -> Result<Vec<U>> {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let mut shares = items.chunks(items.len().div_ceil(cores).max(SHARE));
    let own = shares.next().unwrap_or_default();
    thread::scope(|scope| {
        let work = &work;
        let spawn = |share| thread::Builder::new().spawn_scoped(scope, move || work(share));
        let helpers = shares.map(spawn).collect::<Result<Vec<_>, _>>()?;
        let mut results = work(own)?;
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?);
        }
        Ok(results)
    })
}
