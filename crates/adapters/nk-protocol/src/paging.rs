use futures::stream::BoxStream;
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::paged;

/// The items of a list that is read by offset, from `first` on. `page` reads one page, and says
/// whether more follow. A service that ignores the offset or stops short ends it with an error.
pub fn by_offset<'a, T, F, Fut>(first: u64, mut page: F) -> BoxStream<'a, Result<T>>
where
    T: Clone + PartialEq + Send + 'a,
    F: FnMut(u64) -> Fut + Send + 'a,
    Fut: Future<Output = Result<(Vec<T>, bool)>> + Send + 'a,
{
    paged((first, None), move |(offset, previous_ends): (u64, Option<(T, T)>)| {
        let page = page(offset);
        async move {
            let (items, more) = page.await?;
            let ends = items.first().cloned().zip(items.last().cloned());
            let is_repeat = ends.is_some() && ends == previous_ends;
            if is_repeat || more && items.is_empty() {
                let message = format!("the list does not go on past {offset}");
                return Err(Error::new(ErrorKind::Decode, message));
            }
            let next = more.then(|| (offset.saturating_add(items.len() as u64), ends));
            Ok((items, next))
        }
    })
}

/// A page at `offset` of a list of `total`, as [`by_offset`] wants it.
pub fn with_more<T>(items: Vec<T>, offset: u64, total: u64) -> (Vec<T>, bool) {
    let more = offset.saturating_add(items.len() as u64) < total;
    (items, more)
}
