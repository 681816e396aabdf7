//! What look-ups show of a code while a document's effect on it is still hidden.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};

use super::{Installation, Simulator, ledger::Entry};

#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Lag {
    /// By identification code, oldest first.
    snapshots: BTreeMap<String, Vec<Snapshot>>,
    #[serde(skip)]
    pub activity: Activity,
}

/// What the request in hand does with codes.
#[derive(Default)]
pub(crate) enum Activity {
    /// It sees them as they are, and its changes show at once.
    #[default]
    Plain,
    /// It sees only the changes that show by now.
    LookingUp,
    /// It carries out a document whose changes show later.
    Hiding { document: String, until: DateTime<Utc> },
}

/// A code as it was before a document changed it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Snapshot {
    document: String,
    until: DateTime<Utc>,
    /// `None` for a package that the document made.
    pub entry: Option<Entry>,
}

impl Lag {
    /// The earlier state of `code` that the request in hand must be shown, if any.
    pub(crate) fn snapshot(&self, code: &str) -> Option<&Snapshot> {
        match self.activity {
            Activity::LookingUp => self.snapshots.get(code)?.first(),
            _ => None,
        }
    }

    /// Shows the changes whose time has come.
    pub(crate) fn catch_up(&mut self, now: DateTime<Utc>) {
        self.keep(|snapshot| now < snapshot.until);
    }

    /// Shows the changes of one document.
    pub(crate) fn reveal(&mut self, document: &str) {
        self.keep(|snapshot| snapshot.document != document);
    }

    fn keep(&mut self, is_hidden: impl Fn(&Snapshot) -> bool) {
        self.snapshots.retain(|_, snapshots| {
            snapshots.retain(&is_hidden);
            !snapshots.is_empty()
        });
    }
}

impl<I: Installation> Simulator<I> {
    /// Call this before `code` is changed.
    pub(crate) fn take_snapshot(&mut self, code: &str) {
        if let Activity::Hiding { document, until } = &self.lag.activity {
            let entry = self.entry(code).map(|entry| entry.into_owned());
            let snapshot = Snapshot { document: document.clone(), until: *until, entry };
            self.lag.snapshots.entry(code.to_owned()).or_default().push(snapshot);
        }
    }
}
