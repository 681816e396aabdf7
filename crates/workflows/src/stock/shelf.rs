//! Putting codes into the stock and taking them out of it, with no service.

use chrono::{DateTime, Utc};
use markirovka_core::{
    Error, ErrorKind, IdentificationCode, MarkingCode, OrderPurpose, OrderRequest, PackageCode,
    Release, Result, text::count,
};
use markirovka_store::internal::StoredState;
use serde::Serialize;

use super::{PAGE, Stock, check_name};

/// What codes that were bought elsewhere are.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Batch {
    /// The system that issued them.
    pub system: String,
    /// The caller's name for them, which stands where an order's reference does.
    pub reference: String,
    /// Their product group, in that system's word.
    pub group: String,
    /// Why the goods are marked.
    pub purpose: OrderPurpose,
    /// Whether the goods are made at home or imported.
    pub release: Option<Release>,
    /// When they lapse.
    pub expires_at: Option<DateTime<Utc>>,
}

impl Batch {
    /// Codes for newly made or imported goods.
    pub fn new(
        system: impl Into<String>,
        reference: impl Into<String>,
        group: impl Into<String>,
    ) -> Self {
        Self {
            system: system.into(),
            reference: reference.into(),
            group: group.into(),
            purpose: OrderPurpose::Primary,
            release: None,
            expires_at: None,
        }
    }
}

markirovka_core::setters!(Batch { release: Release, expires_at: DateTime<Utc> });

/// What came of adding codes.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
#[must_use]
pub struct AddSummary {
    /// The caller's name for them.
    pub reference: String,
    /// Codes that are new in the store.
    pub added: u64,
    /// Codes that it already had, or that were given twice. They stay as they were.
    pub known: u64,
}

impl Stock {
    /// Takes in full codes that were bought elsewhere, all or none. Each is stored once, however
    /// often it is given.
    pub async fn add(&self, batch: &Batch, codes: &[MarkingCode]) -> Result<AddSummary> {
        check_name("a reference", &batch.reference)?;
        let mut kind = OrderRequest::new(&batch.reference, batch.group.trim().to_lowercase(), []);
        kind.purpose = batch.purpose.clone();
        kind.release = batch.release;
        let ledger = self.store.ledger();
        let added = ledger.add_codes(&batch.system, &kind, batch.expires_at, codes).await?;
        Ok(AddSummary { reference: kind.reference, added, known: codes.len() as u64 - added })
    }

    /// Takes the unused codes of an order out of stock for good, and says how many they were. The
    /// service is not told. `system` is needed only if several have the reference.
    pub async fn discard_order(&self, reference: &str, system: Option<&str>) -> Result<u64> {
        let ledger = self.store.ledger();
        let mut lines = ledger.shelf().await?;
        lines.retain(|line| {
            line.reference == reference && system.is_none_or(|it| it == line.system)
        });
        let Some(first) = lines.first() else {
            return Err(Error::config(format!("the store has no order \"{reference}\"")));
        };
        if let Some(other) = lines.iter().find(|line| line.system != first.system) {
            return Err(Error::config(format!(
                "both {} and {} have an order \"{reference}\"; choose with --system",
                first.system, other.system
            )));
        }
        let mut discarded = 0;
        for line in &lines {
            discarded += ledger.discard_line(line.id).await?;
        }
        Ok(discarded)
    }

    /// Keeps these codes from being handed out or reported, and says for how many that is new. The
    /// service is not told. A code that the store lacks, or that is on goods, refuses them all.
    pub async fn discard(&self, codes: &[IdentificationCode]) -> Result<u64> {
        let ledger = self.store.ledger();
        let mut codes: Vec<PackageCode> = codes.iter().cloned().map(Into::into).collect();
        codes.sort();
        codes.dedup();
        for page in codes.chunks(PAGE) {
            let mut found = ledger.find_codes(page).await?;
            found.sort_by(|one, other| one.unit.cmp(&other.unit));
            let is_stored = |code| found.binary_search_by_key(&code, |row| &row.unit).is_ok();
            if let Some(stranger) = page.iter().find(|code| !is_stored(code)) {
                let message =
                    format!("the store does not have {stranger}, so nothing is discarded");
                return Err(Error::new(ErrorKind::NotFound, message));
            }
            found.retain(|row| row.state.is_some_and(StoredState::is_on_goods));
            if let Some(first) = found.first() {
                let message = format!(
                    "{} on goods, such as {}, so nothing is discarded; report those as withdrawn",
                    count(found.len(), "code is", "codes are"),
                    first.unit
                );
                return Err(Error::new(ErrorKind::Conflict, message));
            }
        }
        ledger.set_state(&codes.iter().collect::<Vec<_>>(), StoredState::Discarded).await
    }
}
