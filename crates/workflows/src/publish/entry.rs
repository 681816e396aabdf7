use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Problem, Product, Progress, Receipt, Tracked, Value};
use serde::{Deserialize, Serialize};

use super::{Action, State};
use crate::fit::Places;

/// The journal's entry for one card: its last write, and what came of it. This is a stored format.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Entry {
    pub(super) action: Action,
    pub(super) state: State,
    /// The whole card that the write was to bring about.
    pub(super) wanted: Product,
    pub(super) sent_at: DateTime<Utc>,
    /// `None` until the catalog has answered.
    pub(super) receipt: Option<Receipt>,
    pub(super) problems: Vec<Problem>,
    pub(super) places: Places,
}

impl Entry {
    /// The intent to write `wanted`.
    pub(super) fn announcing(action: Action, wanted: Product, places: Places) -> Self {
        let (state, sent_at) = (State::Unconfirmed, Utc::now());
        Self { action, state, wanted, sent_at, receipt: None, problems: Vec::new(), places }
    }

    pub(super) fn tracked(entry: Option<&Self>, gtin: Gtin) -> Tracked {
        Tracked::new(gtin, entry.and_then(|entry| entry.receipt.clone()))
    }

    /// Whether the catalog's word on the write is worth asking for.
    pub(super) fn is_followed(&self) -> bool {
        self.receipt.is_some() && self.state.is_in_flight()
    }

    /// Takes the catalog's word.
    pub(super) fn follow(&mut self, progress: Progress) {
        self.state = State::of_write(progress.stage);
        self.problems = progress.problems;
    }

    /// Whether the write asked for just this card.
    pub(super) fn asked_for(&self, wanted: &Product) -> bool {
        without_folders(&self.wanted) == without_folders(wanted)
    }

    /// Whether `wanted` names a file that the write did not.
    pub(super) fn names_other_files(&self, wanted: &Product) -> bool {
        let files = |card: &Product| -> Vec<_> {
            let values =
                without_folders(card).attributes.into_iter().flat_map(|attribute| attribute.values);
            values.filter(|value| matches!(value.value, Value::File(_))).collect()
        };
        let sent = files(&self.wanted);
        files(wanted).iter().any(|file| !sent.contains(file))
    }
}

/// A file's folder does not count, since it depends on where a run was started.
fn without_folders(card: &Product) -> Product {
    let mut card = card.clone();
    for value in card.attributes.iter_mut().flat_map(|attribute| &mut attribute.values) {
        if let Value::File(path) = &mut value.value {
            *path = path.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        }
    }
    card
}
