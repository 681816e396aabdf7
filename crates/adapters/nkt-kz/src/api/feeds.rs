//! Creating and changing cards.

use futures::stream::BoxStream;
use markirovka_core::{Gtin, Result};

use super::{FeedEntry, FeedStatus, GtinDrafts, ImageQuery, SentFeed, SentToModeration};
use crate::{Nkt, operations};

impl Nkt {
    /// Issues `quantity` new GTINs (`generate-gtins`, which is only named). After an unknown
    /// outcome, look at [`generated_gtins`](Self::generated_gtins).
    pub async fn generate_gtins(&self, quantity: u32) -> Result<GtinDrafts> {
        self.protocol.generate_gtins(quantity).await
    }

    /// The GTINs that were issued earlier (`generate-gtins` with `exist`).
    pub async fn generated_gtins(&self) -> Result<GtinDrafts> {
        self.protocol.generated_gtins().await
    }

    /// Sends one feed of up to 5,000 entries and 25 MB (`feed`), and gives its id. A new card needs
    /// its [`kpved`](FeedEntry::kpved). Keep the id: only the feed's status says why a card was
    /// rejected.
    pub async fn send_feed(&self, entries: &[FeedEntry]) -> Result<u64> {
        self.protocol.send_feed(entries).await
    }

    /// Sends any number of entries in as many feeds as the limits need, one each time the stream is
    /// polled. All entries are checked before the first is sent, and the stream ends after an error.
    pub fn send_feeds<'a>(&'a self, entries: &'a [FeedEntry]) -> BoxStream<'a, Result<SentFeed>> {
        self.protocol.send_feeds(entries)
    }

    /// What became of a feed, with the moderator's comments (`feed-status`).
    pub async fn feed_status(&self, feed_id: u64) -> Result<FeedStatus> {
        self.protocol.feed_status(feed_id, false).await
    }

    /// What became of a feed, with each error's code and attribute (`feed-status` with `verbose`).
    pub async fn feed_status_verbose(&self, feed_id: u64) -> Result<FeedStatus> {
        self.protocol.feed_status(feed_id, true).await
    }

    /// A picture in another size, as JPEG (`image`).
    pub async fn resized_image(&self, query: &ImageQuery) -> Result<Vec<u8>> {
        let size = (query.width, query.height);
        self.protocol.image(&query.url, size, query.background.unwrap_or(true)).await
    }

    /// Sends the draft `card_id` to a moderator (`feed-moderation`). A refusal is `Invalid`.
    pub async fn send_to_moderation(&self, card_id: u64) -> Result<SentToModeration> {
        let request = self.protocol.request(operations::FEED_MODERATION);
        self.protocol.read(request.query("good_id", card_id)).await
    }

    /// Sends the draft of `gtin`, in the account with the taxpayer id `iin`, to a moderator.
    pub async fn send_gtin_to_moderation(&self, gtin: Gtin, iin: &str) -> Result<SentToModeration> {
        let request = self.protocol.request(operations::FEED_MODERATION);
        self.protocol.read(request.query("gtin", gtin).query("iin", iin)).await
    }
}
