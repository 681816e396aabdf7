use std::collections::BTreeMap;

use chrono::{DateTime, Utc};
use markirovka_core::{Error, ErrorKind, MarkingCode, OrderLine, OrderRequest, Result};

use super::{
    Ledger,
    orders::insert_part,
    packs::{halves, insert, stored_units},
};
use crate::database::{params, to_json};

impl Ledger<'_> {
    /// Stores those of `codes` that are new, all or none, and says how many they were. They stand
    /// under an order that has no lines of its own, which `kind` describes.
    pub async fn add_codes(
        &self,
        system: &str,
        kind: &OrderRequest,
        expires_at: Option<DateTime<Utc>>,
        codes: &[MarkingCode],
    ) -> Result<u64> {
        let reference = kind.reference.as_str();
        let mut transaction = self.0.write().await?;
        let find = "SELECT request FROM orders WHERE system = $1 AND reference = $2";
        if let Some(known) = transaction.rows(find, params![system, reference]).await?.first()
            && known.json::<OrderRequest>(0)? != *kind
        {
            let message = format!(
                "the reference \"{reference}\" is already that of other codes; use a new one"
            );
            return Err(Error::new(ErrorKind::Conflict, message));
        }

        let split = |code| halves(code).ok_or_else(|| Error::invalid("a code holds a zero byte"));
        let all = codes.iter().map(split).collect::<Result<Vec<_>>>()?;
        let mut known = stored_units(&mut transaction, &all).await?;
        let mut by_gtin = BTreeMap::<_, Vec<_>>::new();
        for (code, (unit, tail)) in codes.iter().zip(all) {
            if known.insert(unit.to_owned()) {
                by_gtin.entry(code.gtin()).or_default().push((unit, tail));
            }
        }
        if by_gtin.is_empty() {
            return Ok(0);
        }

        let open = "INSERT INTO orders VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        transaction.execute(open, params![system, reference, to_json(kind)?]).await?;
        let mut part = kind.clone();
        for (gtin, codes) in &by_gtin {
            part.lines.push(OrderLine::new(*gtin, codes.len().try_into().unwrap_or(u32::MAX)));
        }
        let (part, first_line) = insert_part(&mut transaction, system, reference, &part).await?;
        for (line, codes) in (first_line..).zip(by_gtin.values()) {
            insert(&mut transaction, line, 0, codes).await?;
        }
        let fill = "UPDATE order_lines SET received = ordered, stored = ordered, expires_at = $1 \
                    WHERE part = $2";
        transaction.execute(fill, params![expires_at, part]).await?;
        transaction.commit().await?;
        Ok(by_gtin.values().map(|codes| codes.len() as u64).sum())
    }
}
