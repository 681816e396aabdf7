use futures::{StreamExt, TryStreamExt, stream, stream::BoxStream};
use markirovka_core::{Error, ErrorKind, Result};

/// The items of all pages, starting at `first`. `page` fetches one, and says where the next starts.
///
/// A service that names the same page again ends the stream with an error, not in an endless loop.
pub fn paged<'a, T, C, F, Fut>(first: C, mut page: F) -> BoxStream<'a, Result<T>>
where
    T: Send + 'a,
    C: Clone + PartialEq + Send + 'a,
    F: FnMut(C) -> Fut + Send + 'a,
    Fut: Future<Output = Result<(Vec<T>, Option<C>)>> + Send + 'a,
{
    let pages = stream::try_unfold(Some(first), move |cursor| {
        let asked = cursor.map(|cursor| (cursor.clone(), page(cursor)));
        async move {
            let Some((cursor, page)) = asked else { return Ok(None) };
            let (items, next) = page.await?;
            if next.as_ref() == Some(&cursor) {
                return Err(Error::new(ErrorKind::Decode, "the service repeats one page"));
            }
            Ok(Some((stream::iter(items).map(Ok), next)))
        }
    });
    pages.try_flatten().boxed()
}
