//! What a receipt holds. This is a stored format: `feed:position`, then `:new` for a new card or
//! `:` and a fingerprint for an update. Earlier releases wrote only the first two parts.

use markirovka_core::Receipt;

use crate::model::{Card, Timestamp};

/// For a draft that was sent on without a feed. Its card says all that can be known.
pub(super) const SENT_TO_MODERATION: &str = "moderation";

/// An entry of a feed.
#[derive(Debug, Clone, Copy)]
pub(super) struct Slot {
    pub(super) feed: u64,
    pub(super) position: usize,
    pub(super) purpose: Purpose,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Create,
    /// With the fingerprint of the card as it was before.
    Update(u64),
    Unknown,
}

impl Slot {
    pub(super) fn receipt(self) -> Receipt {
        let Self { feed, position, purpose } = self;
        Receipt::new(match purpose {
            Purpose::Create => format!("{feed}:{position}:new"),
            Purpose::Update(fingerprint) => format!("{feed}:{position}:{fingerprint:x}"),
            Purpose::Unknown => format!("{feed}:{position}"),
        })
    }

    pub(super) fn of(receipt: &Receipt) -> Option<Self> {
        let mut parts = receipt.as_str().split(':');
        let feed = parts.next()?.parse().ok()?;
        let position = parts.next()?.parse().ok()?;
        let purpose = match parts.next() {
            None => Purpose::Unknown,
            Some("new") => Purpose::Create,
            Some(fingerprint) => Purpose::Update(u64::from_str_radix(fingerprint, 16).ok()?),
        };
        Some(Self { feed, position, purpose })
    }
}

/// A number that changes when the card does. It is FNV-1a, which is the same in every build.
pub(super) fn fingerprint(card: &Card) -> u64 {
    let updated_at = match card.updated_at {
        Some(Timestamp::Local(time)) => time.and_utc().timestamp().to_string(),
        Some(Timestamp::Zoned(time)) => time.timestamp().to_string(),
        None => String::new(),
    };
    let mut texts = vec![updated_at.as_str()];
    texts.extend(card.detailed_status.iter().map(|status| status.as_str()));
    texts.extend([&card.name, &card.brand].into_iter().flatten().map(String::as_str));
    texts.extend(card.attributes.iter().map(|attribute| attribute.value.as_str()));
    texts.extend(card.photos.iter().flat_map(|photo| &photo.urls).map(String::as_str));
    // The order of a card's values is not promised.
    texts.sort_unstable();

    let mut hash: u64 = 0xcbf2_9ce4_8422_2325;
    for byte in texts.iter().flat_map(|text| text.bytes().chain([0])) {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    }
    hash
}
