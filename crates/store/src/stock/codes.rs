//! Single codes and their states.

use std::collections::{BTreeMap, BTreeSet};

use markirovka_core::{ConsignmentCode, MarkingCode, PackageCode, Result};

use super::{Ledger, Range, ShelfLine, orders::select_shelf_lines};
use crate::database::{Row, Transaction, damaged, keys, params, to_json};

/// What is known to have become of a code. One that is unused, or only printed, has no state.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum StoredState {
    /// A report that it was applied was refused.
    Refused,
    /// Its label was spoiled, and it is never reported.
    Spoiled,
    /// It was taken out of stock unused.
    Discarded,
    /// The service wrote it off unused.
    Lapsed,
    /// It is on goods.
    Applied,
    /// Its goods are stated to be imported, and wait for customs or another party.
    Waiting,
    /// Its goods are in circulation.
    InCirculation,
    /// Its goods have left circulation.
    Withdrawn,
}

impl StoredState {
    const ALL: [Self; 8] = [
        Self::Refused,
        Self::Spoiled,
        Self::Discarded,
        Self::Lapsed,
        Self::Applied,
        Self::Waiting,
        Self::InCirculation,
        Self::Withdrawn,
    ];

    /// The word that is stored.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Refused => "refused",
            Self::Spoiled => "spoiled",
            Self::Discarded => "discarded",
            Self::Lapsed => "lapsed",
            Self::Applied => "applied",
            Self::Waiting => "waiting",
            Self::InCirculation => "in_circulation",
            Self::Withdrawn => "withdrawn",
        }
    }

    /// Whether the code is on goods.
    pub fn is_on_goods(self) -> bool {
        matches!(self, Self::Applied | Self::Waiting | Self::InCirculation | Self::Withdrawn)
    }

    /// Whether the code can never be on goods.
    pub fn is_unfit(self) -> bool {
        matches!(self, Self::Spoiled | Self::Discarded | Self::Lapsed)
    }

    pub(super) fn read(row: &Row, column: usize) -> Result<Option<Self>> {
        let Some(word) = row.optional_text(column)? else { return Ok(None) };
        let state = Self::ALL.into_iter().find(|state| state.as_str() == word);
        state.map(Some).ok_or_else(|| damaged(format_args!("a code has the state {word}")))
    }
}

/// A code and what has become of it.
#[derive(Debug)]
pub struct StoredCode {
    /// The code.
    pub code: MarkingCode,
    /// Its state, if it has one.
    pub state: Option<StoredState>,
}

/// Where one code stands in the store.
#[derive(Debug)]
pub struct CodeRow {
    /// Its identification code.
    pub unit: PackageCode,
    /// Its line.
    pub line: ShelfLine,
    /// Its number in that line.
    pub number: i64,
    /// Its state, if it has one.
    pub state: Option<StoredState>,
    /// The customs code that it stands under.
    pub customs_code: Option<ConsignmentCode>,
    /// The job that has it.
    pub job: Option<String>,
}

impl Ledger<'_> {
    /// The codes of `range`, in order.
    pub async fn codes(&self, range: Range) -> Result<Vec<StoredCode>> {
        let sql = "SELECT unit || tail, state FROM codes \
                   WHERE line = $1 AND number >= $2 AND number < $3 ORDER BY number";
        let Range { line, start, size } = range;
        let rows = self.0.rows(sql, params![line, start, start + size]).await?;
        if rows.len() as i64 != size {
            return Err(damaged("codes of a job are missing"));
        }
        let read = |row: &Row| {
            let code = MarkingCode::issued(row.text(0)?).map_err(damaged)?;
            Ok(StoredCode { code, state: StoredState::read(row, 1)? })
        };
        rows.iter().map(read).collect()
    }

    /// Those of `codes` that the store has, in any order.
    pub async fn find_codes(&self, codes: &[PackageCode]) -> Result<Vec<CodeRow>> {
        let sql = select_shelf_lines!(
            ", unit, number, state, customs_code, (SELECT job FROM job_ranges \
             WHERE job_ranges.line = codes.line AND number >= start AND number < start + size) \
             FROM codes JOIN order_lines ON order_lines.id = codes.line \
             JOIN order_parts ON order_parts.id = part WHERE unit IN (SELECT v ->> 0 FROM {rows})"
        );
        let read = |row: &Row| {
            Ok(CodeRow {
                line: ShelfLine::read(row)?,
                unit: row.parsed(10)?,
                number: row.int(11)?,
                state: StoredState::read(row, 12)?,
                customs_code: row.optional_text(13)?.map(ConsignmentCode::new),
                job: row.optional_string(14)?,
            })
        };
        self.0.rows(sql, params![keys(codes)?]).await?.iter().map(read).collect()
    }

    /// The states of those of `codes` that have one.
    pub async fn states(&self, codes: &[PackageCode]) -> Result<Vec<(PackageCode, StoredState)>> {
        let sql = "SELECT unit, state FROM codes \
                   WHERE state IS NOT NULL AND unit IN (SELECT v ->> 0 FROM {rows})";
        let mut states = Vec::new();
        for row in self.0.rows(sql, params![keys(codes)?]).await? {
            if let Some(state) = StoredState::read(&row, 1)? {
                states.push((row.parsed(0)?, state));
            }
        }
        Ok(states)
    }

    /// Gives `state` to those of `codes` that the store has, and says how many that changed. One
    /// that was unused leaves the stock. A code on goods keeps its state against one that is not.
    pub async fn set_state(&self, codes: &[&PackageCode], state: StoredState) -> Result<u64> {
        if codes.is_empty() {
            return Ok(0);
        }
        let mut transaction = self.0.write().await?;
        let changed = set_state(&mut transaction, codes, state).await?;
        transaction.commit().await.map(|()| changed)
    }

    /// Discards every unused code of a line, and says how many there were.
    pub async fn discard_line(&self, line: i64) -> Result<u64> {
        let mut transaction = self.0.write().await?;
        let mark = "UPDATE codes SET state = $1 \
                    WHERE line = $2 AND number >= (SELECT taken FROM order_lines WHERE id = $2)";
        let discarded = StoredState::Discarded.as_str();
        let count = transaction.execute(mark, params![discarded, line]).await?;
        let empty = "UPDATE order_lines SET taken = stored WHERE id = $1";
        transaction.execute(empty, params![line]).await?;
        transaction.commit().await.map(|()| count)
    }

    /// Notes the customs code that each of these codes stands under.
    pub async fn set_customs_codes(
        &self,
        codes: &[(&PackageCode, &ConsignmentCode)],
    ) -> Result<()> {
        if codes.is_empty() {
            return Ok(());
        }
        let sql = "UPDATE codes SET customs_code = v ->> 1 FROM {rows} WHERE unit = v ->> 0";
        self.0.execute(sql, params![to_json(codes)?]).await.map(drop)
    }
}

pub(super) async fn set_state(
    transaction: &mut Transaction,
    codes: &[&PackageCode],
    state: StoredState,
) -> Result<u64> {
    let codes = keys(codes)?;
    take_out_of_stock(transaction, &codes).await?;
    let sql = if state.is_on_goods() {
        "UPDATE codes SET state = $2 WHERE COALESCE(state, '') <> $2 \
         AND unit IN (SELECT v ->> 0 FROM {rows})"
    } else {
        "UPDATE codes SET state = $2 WHERE COALESCE(state, 'refused') = 'refused' \
         AND unit IN (SELECT v ->> 0 FROM {rows})"
    };
    transaction.execute(sql, params![codes, state.as_str()]).await
}

/// A line's unused codes are those from `taken` on. So each of `codes` that is unused changes places
/// with a code at that border, and the border moves past it.
async fn take_out_of_stock(transaction: &mut Transaction, codes: &str) -> Result<()> {
    let unused = "SELECT line, taken, number FROM codes JOIN order_lines ON id = line \
                  WHERE number >= taken AND unit IN (SELECT v ->> 0 FROM {rows})";
    let mut by_line = BTreeMap::<_, BTreeSet<_>>::new();
    for row in transaction.rows(unused, params![codes]).await? {
        by_line.entry((row.int(0)?, row.int(1)?)).or_default().insert(row.int(2)?);
    }
    for ((line, taken), leaving) in by_line {
        let border = taken + leaving.len() as i64;
        let staying = (taken..border).filter(|number| !leaving.contains(number));
        let swaps = staying.zip(leaving.range(border..).copied());
        let moves: Vec<_> = swaps.flat_map(|(one, other)| [[one, other], [other, one]]).collect();
        // By way of negative numbers, since no two codes may share a number even for a moment.
        let lift = "UPDATE codes SET number = -1 - CAST(v ->> 1 AS BIGINT) FROM {rows} \
                    WHERE line = $2 AND number = CAST(v ->> 0 AS BIGINT)";
        transaction.execute(lift, params![to_json(&moves)?, line]).await?;
        let settle = "UPDATE codes SET number = -1 - number WHERE line = $1 AND number < 0";
        transaction.execute(settle, params![line]).await?;
        let advance = "UPDATE order_lines SET taken = $1 WHERE id = $2";
        transaction.execute(advance, params![border, line]).await?;
    }
    Ok(())
}
