use markirovka_core::{Product, Value};
use serde::{Deserialize, Serialize};

use crate::fit::Places;

/// What a write was to bring about. It is stored once, beside the write's entry, and is read only
/// when the entry is not enough. This is a stored format.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Wanted {
    /// The whole card.
    #[serde(rename = "wanted")]
    pub(super) card: Product,
    pub(super) places: Places,
}

impl Wanted {
    /// Whether the write asked for just this card.
    pub(super) fn is(&self, card: &Product) -> bool {
        self.card == *card || without_folders(&self.card) == without_folders(card)
    }

    /// Whether `card` names a file that the write did not.
    pub(super) fn lacks_a_file_of(&self, card: &Product) -> bool {
        let sent: Vec<_> = file_names(&self.card).collect();
        file_names(card).any(|name| !sent.contains(&name))
    }
}

fn file_names(card: &Product) -> impl Iterator<Item = &str> {
    let values = card.attributes.iter().flat_map(|attribute| &attribute.values);
    values.filter_map(|value| match &value.value {
        Value::File(path) => Some(file_name(path)),
        _ => None,
    })
}

fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// A file's folder does not count, since it depends on where a run was started.
fn without_folders(card: &Product) -> Product {
    let mut card = card.clone();
    for value in card.attributes.iter_mut().flat_map(|attribute| &mut attribute.values) {
        if let Value::File(path) = &mut value.value {
            *path = file_name(path).to_owned();
        }
    }
    card
}
