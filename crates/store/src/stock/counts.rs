use std::collections::{BTreeMap, HashMap};

use markirovka_core::Result;

use super::{Ledger, Range, StoredState};
use crate::database::{Row, params};

/// How many codes of one line there are.
#[derive(Debug, Default)]
pub struct LineCounts {
    /// Asked for.
    pub ordered: u64,
    /// Came in packs.
    pub received: u64,
    /// Issued and beyond recovery.
    pub lost: u64,
    /// Never to be issued.
    pub unissued: u64,
    /// What has become of those that left the stock.
    pub states: StateCounts,
}

/// What has become of some codes.
#[derive(Debug, Default)]
pub struct StateCounts {
    /// How many have each state.
    pub by_state: BTreeMap<StoredState, u64>,
    /// How many of those on goods lie in a package.
    pub packed: u64,
    /// How many stand under a customs code.
    pub under_customs_code: u64,
}

impl StateCounts {
    /// How many have `state`.
    pub fn of(&self, state: StoredState) -> u64 {
        self.by_state.get(&state).copied().unwrap_or(0)
    }

    /// How many are on goods.
    pub fn on_goods(&self) -> u64 {
        self.by_state.iter().filter(|(state, _)| state.is_on_goods()).map(|(_, count)| count).sum()
    }

    /// How many can never be on goods.
    pub fn unfit(&self) -> u64 {
        self.by_state.iter().filter(|(state, _)| state.is_unfit()).map(|(_, count)| count).sum()
    }

    fn add(&mut self, row: &Row) -> Result<()> {
        let Some(state) = StoredState::read(row, 0)? else { return Ok(()) };
        *self.by_state.entry(state).or_default() += row.count::<u64>(1)?;
        if state.is_on_goods() {
            self.packed += row.count::<u64>(2)?;
        }
        self.under_customs_code += row.count::<u64>(3)?;
        Ok(())
    }
}

impl Ledger<'_> {
    /// The counts of every line, by its key.
    pub async fn counts(&self) -> Result<HashMap<i64, LineCounts>> {
        let mut lines = HashMap::<_, LineCounts>::new();
        let states = "SELECT state, COUNT(*), COUNT(parent), COUNT(customs_code), line \
                      FROM codes LEFT JOIN packed ON code = unit \
                      WHERE state IS NOT NULL GROUP BY line, state";
        for row in self.0.rows(states, &[]).await? {
            lines.entry(row.int(4)?).or_default().states.add(&row)?;
        }
        let totals = "SELECT id, ordered, received, lost, unissued FROM order_lines";
        for row in self.0.rows(totals, &[]).await? {
            let line = lines.entry(row.int(0)?).or_default();
            line.ordered = row.count(1)?;
            line.received = row.count(2)?;
            line.lost = row.count(3)?;
            line.unissued = row.count(4)?;
        }
        Ok(lines)
    }

    /// What has become of the codes in `ranges`.
    pub async fn state_counts(&self, ranges: &[Range]) -> Result<StateCounts> {
        let sql = "SELECT state, COUNT(*), COUNT(parent), COUNT(customs_code) \
                   FROM codes LEFT JOIN packed ON code = unit \
                   WHERE line = $1 AND number >= $2 AND number < $3 GROUP BY state";
        let mut counts = StateCounts::default();
        for Range { line, start, size } in ranges {
            for row in self.0.rows(sql, params![*line, *start, start + size]).await? {
                counts.add(&row)?;
            }
        }
        Ok(counts)
    }
}
