//! Streams over the service's cursors. No reply says whether more follows.

use std::{collections::HashSet, hash::Hash};

use futures::stream::BoxStream;
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::paged;

/// Whether a page may be followed by another. The service may cap a `limit` above its `default`,
/// so only a page shorter than both is the last.
pub fn is_full<T>(page: &[T], limit: Option<u32>, default: u32) -> bool {
    page.len() >= limit.unwrap_or(default).min(default) as usize
}

/// The rows of all pages. `page` gives those after a cursor, and the cursor that follows them.
pub fn rows<'a, T, C, F>(
    first: Option<C>,
    page: impl Fn(Option<C>) -> F + Send + 'a,
) -> BoxStream<'a, Result<T>>
where
    T: Send + 'a,
    C: Clone + Eq + Hash + Send + 'a,
    F: Future<Output = Result<(Vec<T>, Option<C>)>> + Send + 'a,
{
    let mut visited = HashSet::new();
    paged(first, move |cursor: Option<C>| {
        let is_new = visited.insert(cursor.clone());
        let page = if is_new { Some(page(cursor)) } else { None };
        async move {
            let circle = || Error::new(ErrorKind::Decode, "the service's pages go in a circle");
            let (rows, next) = page.ok_or_else(circle)?.await?;
            Ok((rows, next.map(Some)))
        }
    })
}
