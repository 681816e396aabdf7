//! Reads a list by offset without missing a row that stays as it is.
//!
//! A card that leaves the pages already read pulls an unread one back across the border. So each
//! page starts a little before the end of the last, and goes on from a row that both have. That
//! needs no knowledge of the list's order, which the manuals do not give.

use markirovka_core::{Entry, Result};
use serde::{Deserialize, Serialize};

use super::{List, changing_too_fast};
use crate::Fork;

/// How many of the last rows are remembered.
const ANCHORS: usize = 25;
/// How often a page is sought further back before the list is read from its start.
const MOST_STEPS_BACK: u32 = 8;
const MOST_SETBACKS: u32 = 5;

#[derive(Debug, Default)]
pub(super) struct Page {
    pub(super) entries: Vec<Entry>,
    pub(super) total: u64,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Walk {
    /// The offset just past the last page.
    read: u64,
    /// The keys of that page's last rows.
    anchors: Vec<String>,
    /// How often it restarted or made no progress.
    setbacks: u32,
    /// The length of the list at the last page.
    pub(super) total: u64,
    /// Whether the list changed between pages.
    pub(super) disturbed: bool,
    /// The latest date seen, in seconds.
    pub(super) newest: Option<i64>,
}

impl Walk {
    pub(super) fn is_done(&self) -> bool {
        self.read >= self.total
    }

    /// The rows after those already given.
    pub(super) async fn step(&mut self, fork: &dyn Fork, list: List) -> Result<Vec<Entry>> {
        let size = list.page_size();
        // 975 new rows are a whole number of reads of 25; an `etagslist` page has none to spare.
        let overlap = (size / 40).min(self.read / 2).max(1);
        let mut offset = self.read.saturating_sub(overlap);
        let mut steps_back = 0;
        loop {
            let page = list.page(fork, offset, size).await?;
            let anchor = page.entries.iter().rposition(|row| self.anchors.contains(&row_key(row)));
            if anchor.is_some() || offset == 0 {
                return self.accept(page, offset, anchor.map_or(0, |row| row + 1));
            }
            let lost = if steps_back == 0 { self.total.saturating_sub(page.total) } else { 0 };
            steps_back += 1;
            offset = offset.saturating_sub(lost).saturating_sub(size / 4);
            if steps_back > MOST_STEPS_BACK {
                offset = 0;
            }
        }
    }

    /// Takes the page at `offset`, whose first `known` rows were given before.
    fn accept(&mut self, mut page: Page, offset: u64, known: usize) -> Result<Vec<Entry>> {
        let is_first = self.anchors.is_empty();
        let resumed_at = offset.saturating_add(known as u64);
        self.disturbed |= !is_first && (resumed_at != self.read || page.total != self.total);
        self.read = offset.saturating_add(page.entries.len() as u64);
        self.total = page.total;
        self.anchors = page.entries.iter().rev().take(ANCHORS).map(row_key).collect();
        let dates = page.entries.iter().filter_map(|row| row.updated_at);
        self.newest = self.newest.max(dates.max().map(|date| date.timestamp()));

        let restarted = !is_first && known == 0;
        let made_no_progress = known == page.entries.len() && !self.is_done();
        if restarted || made_no_progress {
            self.setbacks = self.setbacks.saturating_add(1);
        }
        if self.setbacks > MOST_SETBACKS {
            return Err(changing_too_fast());
        }
        Ok(page.entries.split_off(known))
    }
}

/// An edited card may have moved, so it has another key.
fn row_key(row: &Entry) -> String {
    let date = row.updated_at.map_or(0, |date| date.timestamp());
    format!("{}@{}", row.id, row.version.clone().unwrap_or_else(|| date.to_string()))
}
