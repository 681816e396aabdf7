//! Creating and changing cards.

use futures::{StreamExt, stream, stream::BoxStream};
use markirovka_core::{Error, ErrorKind, Result};
use markirovka_http::Request;

use super::Protocol;
use crate::{
    error::{blame_account, missing},
    feed_body,
    model::{FeedEntry, FeedStatus, GtinDrafts, SentFeed},
    operations::{FEED, FEED_STATUS, GENERATE_GTINS},
};

crate::reply! {
    struct Accepted {
        feed_id: u64 = "feed_id",
    }
}

impl Protocol {
    /// `generate-gtins`, for `quantity` new ones.
    pub async fn generate_gtins(&self, quantity: u32) -> Result<GtinDrafts> {
        if quantity == 0 {
            return Err(self.refuse(&GENERATE_GTINS, Error::invalid("the quantity is zero")));
        }
        let request = self.for_supplier(self.request(GENERATE_GTINS).query("quantity", quantity));
        self.read_with(request, |drafts: GtinDrafts| {
            if drafts.gtins.is_empty() { Err(missing("GTINs")) } else { Ok(drafts) }
        })
        .await
    }

    /// `generate-gtins`, for those issued earlier. This form of it writes nothing.
    pub async fn generated_gtins(&self) -> Result<GtinDrafts> {
        let mut operation = GENERATE_GTINS;
        operation.effect = markirovka_http::Effect::Read;
        let request = self.for_supplier(self.request(operation).query("exist", 1));
        self.read_with(request, |drafts: GtinDrafts| {
            let is_blank = drafts.gtins.is_empty() && drafts.monthly_limit.is_none();
            if is_blank { Err(missing("GTINs")) } else { Ok(drafts) }
        })
        .await
    }

    /// `feed`. Gives the feed's id.
    pub async fn send_feed(&self, entries: &[FeedEntry]) -> Result<u64> {
        let body = feed_body::encode(entries, self.dialect, self.format);
        self.post_feed(body.map_err(|error| self.refuse(&FEED, error))?).await
    }

    /// `feed`, as many times as the limits need. All entries are checked before the first is sent,
    /// and the stream ends after an error.
    pub fn send_feeds<'a>(&'a self, entries: &'a [FeedEntry]) -> BoxStream<'a, Result<SentFeed>> {
        let feeds = stream::try_unfold(0, move |start| async move {
            let refuse = |error| self.refuse(&FEED, error);
            if start == 0 {
                feed_body::check_each(entries, self.dialect, self.format).map_err(refuse)?;
            }
            let Some(rest @ [_, ..]) = entries.get(start..) else { return Ok(None) };
            let (count, body) = self.largest_feed(rest).map_err(refuse)?;
            let id = self.post_feed(body).await?;
            let end = start + count;
            Ok(Some((SentFeed { id, entries: start..end }, end)))
        });
        feeds.boxed()
    }

    fn largest_feed(&self, entries: &[FeedEntry]) -> Result<(usize, (&'static str, String))> {
        let mut count = entries.len().min(self.dialect.cards_in_a_feed);
        loop {
            let first = entries.get(..count).unwrap_or_default();
            match feed_body::encode(first, self.dialect, self.format) {
                Err(error) if error.kind() == ErrorKind::TooLarge && count > 1 => count /= 2,
                body => return Ok((count, body?)),
            }
        }
    }

    async fn post_feed(&self, (media_type, body): (&str, String)) -> Result<u64> {
        let request = self.for_supplier(self.request(FEED)).body(media_type, body);
        Ok(self.read::<Accepted>(request).await.map_err(blame_account)?.feed_id)
    }

    /// `feed-status`.
    pub async fn feed_status(&self, feed_id: u64, verbose: bool) -> Result<FeedStatus> {
        self.status(self.request(FEED_STATUS), feed_id, verbose).await
    }

    /// Always in JSON, since XML does not say which entry a refusal is about.
    pub(crate) async fn feed_status_by_entry(&self, id: u64, verbose: bool) -> Result<FeedStatus> {
        self.status(Request::new(FEED_STATUS), id, verbose).await
    }

    async fn status(&self, request: Request, feed_id: u64, verbose: bool) -> Result<FeedStatus> {
        let request = request.query("feed_id", feed_id).query("verbose", verbose);
        self.read(self.for_supplier(request)).await
    }
}
