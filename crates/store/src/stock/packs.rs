use std::collections::HashSet;

use markirovka_core::{Error, ErrorKind, MarkingCode, Pack, PackId, Result};

use super::{Ledger, LineRow};
use crate::database::{Transaction, params, to_json};

/// Codes in one statement, which bounds the memory that a large pack takes.
pub(super) const STATEMENT: usize = 10_000;

/// A code as its identification and its tail.
pub(super) type Halves<'a> = (&'a str, &'a str);

impl Ledger<'_> {
    /// Stores `pack` and moves the line's cursor past it, in one durable transaction.
    ///
    /// What cannot be printed is set aside: no code, another product's, or a unit already stored.
    pub async fn store_pack(&self, line: &mut LineRow, pack: &Pack) -> Result<()> {
        let mut aside: Vec<&str> = pack.unreadable.iter().map(String::as_str).collect();
        let mut codes = Vec::with_capacity(pack.codes.len());
        for code in &pack.codes {
            match halves(code).filter(|_| code.gtin() == line.gtin) {
                Some(halves) => codes.push(halves),
                None => aside.push(code.as_str()),
            }
        }

        let mut transaction = self.0.write().await?;
        if !insert(&mut transaction, line.id, line.stored, &codes).await? {
            transaction.rollback().await?;
            transaction = self.0.write().await?;
            let mut known = stored_units(&mut transaction, &codes).await?;
            let repeats: Vec<_> =
                codes.extract_if(.., |(unit, _)| !known.insert((*unit).into())).collect();
            let repeats: HashSet<_> =
                repeats.into_iter().map(|(unit, tail)| [unit, tail].concat()).collect();
            aside.extend(
                pack.codes.iter().map(|code| code.as_str()).filter(|code| repeats.contains(*code)),
            );
            if !insert(&mut transaction, line.id, line.stored, &codes).await? {
                return Err(overtaken());
            }
        }
        if !aside.is_empty() {
            let sql = "INSERT INTO set_aside VALUES ($1, $2, $3)";
            transaction.execute(sql, params![line.id, pack.id.as_str(), to_json(&aside)?]).await?;
        }
        let (received, stored) =
            ((pack.codes.len() + pack.unreadable.len()) as u32, codes.len() as u32);
        let advance = "UPDATE order_lines SET received = received + $1, stored = stored + $2, \
                       lost = 0, last_pack = $3 WHERE id = $4 AND COALESCE(last_pack, '') = $5";
        let cursor = line.last_pack.as_ref().map_or("", PackId::as_str);
        let moved =
            params![i64::from(received), i64::from(stored), pack.id.as_str(), line.id, cursor];
        if transaction.execute(advance, moved).await? != 1 {
            return Err(overtaken());
        }
        transaction.commit().await?;
        line.received = line.received.saturating_add(received);
        line.stored = line.stored.saturating_add(stored);
        line.last_pack = Some(pack.id.clone());
        Ok(())
    }
}

/// `None` for a code that no database can hold as text.
pub(super) fn halves(code: &MarkingCode) -> Option<Halves<'_>> {
    let text = code.as_str();
    text.split_at_checked(code.identification().as_str().len()).filter(|_| !text.contains('\0'))
}

/// Puts `codes` in a line, numbered from `first`. False if any was already there.
pub(super) async fn insert(
    transaction: &mut Transaction,
    line: i64,
    first: u32,
    codes: &[Halves<'_>],
) -> Result<bool> {
    let sql = "INSERT INTO codes (line, number, unit, tail) \
               SELECT $2, $3 + n, v ->> 0, v ->> 1 FROM {rows} WHERE true ON CONFLICT DO NOTHING";
    for (start, codes) in (i64::from(first)..).step_by(STATEMENT).zip(codes.chunks(STATEMENT)) {
        if transaction.execute(sql, params![to_json(codes)?, line, start]).await?
            != codes.len() as u64
        {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) async fn stored_units(
    transaction: &mut Transaction,
    codes: &[Halves<'_>],
) -> Result<HashSet<String>> {
    let sql = "SELECT unit FROM codes WHERE unit IN (SELECT v ->> 0 FROM {rows})";
    let mut units = HashSet::new();
    for codes in codes.chunks(STATEMENT) {
        for row in transaction.rows(sql, params![to_json(codes)?]).await? {
            units.insert(row.text(0)?.to_owned());
        }
    }
    Ok(units)
}

fn overtaken() -> Error {
    Error::new(ErrorKind::Conflict, "another process is downloading this order; run it again")
}
