//! What a client and its clones remember between calls, so as not to ask again.

use std::{sync::Arc, time::Duration};

use markirovka_core::{Gtin, Problem, Tnved};

use super::{Placement, countries::CountryCodes, requirements::Model, source::Lookup};
use crate::{Cache, model::AttributeSpec};

const CLASSIFIER_LIFETIME: Duration = Duration::from_mins(10);
const CARD_LIFETIME: Duration = Duration::from_mins(10);

#[derive(Debug)]
pub(crate) struct Memory {
    pub(super) placements: Cache<Tnved, Result<Arc<Placement>, Problem>>,
    pub(super) models: Cache<Model, Arc<[AttributeSpec]>>,
    /// Locked while it is read, so that reads which run side by side ask once.
    pub(super) countries: futures::lock::Mutex<Option<Arc<CountryCodes>>>,
    /// What `cards` found, for the `check` that follows it. No write rests on these.
    pub(super) lookups: Cache<Gtin, Lookup>,
    /// The cards that `progress` found waiting for a signature.
    pub(super) unsigned: Cache<Gtin, CardToSign>,
}

/// What signing needs to know of a card. Neither field ever changes.
#[derive(Debug, Clone, Copy)]
pub(super) struct CardToSign {
    pub(super) id: u64,
    pub(super) is_set: bool,
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            placements: Cache::new(CLASSIFIER_LIFETIME, 10_000),
            models: Cache::new(CLASSIFIER_LIFETIME, 500),
            countries: futures::lock::Mutex::new(None),
            lookups: Cache::new(CARD_LIFETIME, 5000),
            unsigned: Cache::new(Duration::from_mins(1), 50_000),
        }
    }
}
