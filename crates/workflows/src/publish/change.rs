use std::{collections::HashSet, sync::Arc};

use serde::{Serialize, Serializer};

/// One field that a write sets.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Change(Arc<Texts>);

#[derive(Debug, PartialEq, Eq, Hash, Serialize)]
struct Texts {
    column: String,
    old: Option<String>,
    new: String,
}

impl Change {
    /// The heading of the field's column.
    pub fn column(&self) -> &str {
        &self.0.column
    }

    /// What the card has there, if anything.
    pub fn old_value(&self) -> Option<&str> {
        self.0.old.as_deref()
    }

    /// What is sent, in the catalog's spelling.
    pub fn new_value(&self) -> &str {
        &self.0.new
    }
}

impl Serialize for Change {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Texts::serialize(&self.0, serializer)
    }
}

/// Makes changes. Most repeat from row to row, and those share their memory.
#[derive(Default)]
pub(super) struct ChangePool(HashSet<Arc<Texts>>);

impl ChangePool {
    const MOST: usize = 20_000;

    pub(super) fn change(&mut self, column: &str, old: Option<String>, new: String) -> Change {
        let old = old.filter(|old| !old.is_empty());
        let texts = Texts { column: column.to_owned(), old, new };
        if let Some(known) = self.0.get(&texts) {
            return Change(known.clone());
        }
        if self.0.len() >= Self::MOST {
            self.0.clear();
        }
        let texts = Arc::new(texts);
        self.0.insert(texts.clone());
        Change(texts)
    }
}
