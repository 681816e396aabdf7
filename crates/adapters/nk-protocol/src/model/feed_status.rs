//! The reply of `feed-status`, with its three shapes of errors.

use markirovka_core::Gtin;
use serde::de::{MapAccess, SeqAccess};

use super::{Barcode, Timestamp};
use crate::wire::{Gather, Key, Read, Shape, Wire};

crate::reply! {
    /// What became of a feed.
    pub struct FeedStatus {
        /// The feed's id.
        feed_id: u64 = "feed_id",
        /// How far it has come.
        state: FeedState = "status",
        /// The same as a number, which a rejected feed may lack.
        state_id: Option<u32> = "status_id",
        /// When the catalog took it.
        received_at: Option<Timestamp> = "received_at",
        /// When it reached this state.
        updated_at: Option<Timestamp> = "status_updated_at",
        /// In a plain reply: why entries were refused.
        refusals: Refusals = "result",
        /// How many refusals there are, where an XML reply says it beside them.
        refusal_count: Option<u32> = "totalErrors",
        /// In a plain reply: the moderator's comments.
        comments: Vec<ModeratorComment> = "item" | "Item" => Gather::items(),
        /// In a verbose reply: why the feed or its entries were refused.
        details: Option<ErrorDetails> = "error_details",
    }

    /// A moderator's comment on one entry of a feed.
    pub struct ModeratorComment {
        /// The entry's place in the feed, from 0.
        position: Option<usize> = "id",
        /// The entry's code.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// The id of its card.
        card_id: Option<u64> = "good_id",
        /// The attribute that the comment is about.
        attribute_id: Option<u64> = "attribute_id",
        /// That attribute's name.
        attribute_name: Option<String> = "attribute_name",
        /// The verdict's code.
        status_code: Option<i64> = "status_code",
        /// The verdict in words.
        status_text: Option<String> = "status_message" | "status-message",
        /// The comment.
        message: String = "message",
    }

    /// The errors of a feed, in full.
    pub struct ErrorDetails {
        /// The errors of single entries.
        entries: Vec<EntryErrors> = "items",
        /// Why the feed as a whole could not be read.
        common: Vec<FeedError> = "commonError" => Gather::items(),
    }

    /// The errors of one entry.
    pub struct EntryErrors {
        /// The entry's place in the feed, from 0.
        position: Option<usize> = "id",
        /// The entry's code.
        gtin: Option<Barcode> = "gtin" | "GTIN",
        /// What is wrong with it.
        errors: Vec<FeedError> = "errors" => Gather::items(),
    }

    /// One error in a feed.
    pub struct FeedError {
        /// Its code.
        code: Option<i64> = "code",
        /// Its text.
        text: String = "text" | "number",
        /// The attribute that it is about.
        attribute_id: Option<u64> = "attr_id",
    }
}

impl FeedStatus {
    /// The GTIN that the catalog issued for the entry at `position`, from a plain reply.
    pub fn issued_gtin(&self, position: usize) -> Option<Gtin> {
        let rows = self.comments.iter().filter(|row| row.position == Some(position));
        rows.filter(|row| !row.is_refusal(&self.state)).find_map(|row| row.gtin.as_ref()?.gtin())
    }
}

impl ModeratorComment {
    /// A row may only report an issued GTIN. The manual shows one code, 5 for a refusal; that the
    /// others follow a feed's `status_id` or HTTP is a guess.
    pub(crate) fn is_refusal(&self, feed: &FeedState) -> bool {
        let status = self.status_text.as_deref().unwrap_or_default().to_lowercase();
        let says_so = ["отмен", "отклон", "ошибк"].iter().any(|word| status.starts_with(word));
        if says_so || self.attribute_id.is_some() {
            return true;
        }
        match self.status_code {
            None => !self.message.is_empty(),
            Some(0) => *feed == FeedState::Rejected,
            Some(1..=4 | 200..=299) => false,
            Some(_) => true,
        }
    }
}

markirovka_core::open_enum! {
    /// How far a feed has come.
    pub enum FeedState {
        /// It waits to be processed. After a day of that it is rejected.
        Processing = "Processing",
        /// Its cards are saved, or with a moderator.
        Received = "Received",
        /// A moderator has seen its cards.
        Moderated = "Moderated",
        /// Its approved cards are signed.
        Signed = "Signed",
        /// It was not accepted.
        Rejected = "Rejected",
    }
}

crate::words!(FeedState);

/// Why entries of a feed were refused before moderation.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusals {
    /// The reasons.
    pub reasons: Vec<Refusal>,
    /// How many there are, where a JSON reply says it among them.
    pub total: Option<u32>,
}

/// One reason why an entry was refused.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The entry's place in the feed, from 0. An XML reply does not give it.
    pub position: Option<usize>,
    /// The reason.
    pub message: String,
}

impl Refusals {
    fn add(&mut self, position: Option<usize>, messages: Vec<String>) {
        self.reasons.extend(messages.into_iter().map(|message| Refusal { position, message }));
    }
}

#[doc(hidden)]
impl Wire for Refusals {
    const SHAPE: Shape = Shape::Object;

    fn absent() -> Option<Self> {
        Some(Self::default())
    }

    fn from_text(text: &str) -> Option<Self> {
        let mut refusals = Self::default();
        refusals.add(None, Vec::from_text(text)?);
        Some(refusals)
    }

    fn from_seq<'de, A: SeqAccess<'de>>(mut seq: A) -> Result<Self, A::Error> {
        let mut refusals = Self::default();
        while let Some(Read(messages)) = seq.next_element_seed(Gather::items())? {
            refusals.add(None, messages);
        }
        Ok(refusals)
    }

    fn from_map<'de, A: MapAccess<'de>>(mut map: A) -> Result<Self, A::Error> {
        let mut refusals = Self::default();
        while let Some(Key(key)) = map.next_key()? {
            match (&*key, key.parse().ok()) {
                ("totalErrors", _) => refusals.total = map.next_value::<Read<_>>()?.0,
                ("item", position) | (_, position @ Some(_)) => {
                    refusals.add(position, map.next_value_seed(Gather::items())?.0);
                }
                _ => map.next_value::<serde::de::IgnoredAny>().map(drop)?,
            }
        }
        Ok(refusals)
    }
}
