//! Finding a card by its GTIN. Sfera has no such call, and keeps no GTIN unique.
//!
//! The manual shows no filter on the GTIN or the name, and no `%` in a filter on products. If such
//! a filter matched nothing, every product would be made again. So each is trusted only once it has
//! found a row that is known to be there, and until then the whole list is read.

use std::collections::{BTreeMap, BTreeSet};

use markirovka_core::{ErrorKind, Gtin, Product, Result};

use crate::{
    Sfera,
    api::{Filter, ProductRow, Rows},
    config::guesses::{GTIN, NAME_FILTER},
    convert::{card, names},
};

/// How many rows are read to try a filter out.
const SAMPLE_ROWS: u32 = 25;

/// What a row is looked for by.
#[derive(Clone, Copy)]
enum Key {
    Gtin,
    Name,
}

impl Key {
    fn filter_for(self, text: &str) -> Filter {
        let name = match self {
            Self::Gtin => GTIN,
            Self::Name => NAME_FILTER,
        };
        Filter::new(name, format!("%{text}%"))
    }

    fn value_in(self, row: &ProductRow) -> Option<&str> {
        match self {
            Self::Gtin => row.gtin.as_ref().map(digits),
            Self::Name => row.name.as_deref(),
        }
    }
}

/// The products of each GTIN that has any, oldest first.
pub(crate) type RowsByGtin = BTreeMap<Gtin, Vec<ProductRow>>;

impl Sfera {
    /// The products with these GTINs among their attributes.
    pub(crate) async fn rows_with(&self, gtins: &[Gtin]) -> Result<RowsByGtin> {
        let gtins: BTreeSet<_> = gtins.iter().copied().collect();
        let texts: Vec<_> = gtins.iter().map(digits).collect();
        let wanted_gtin = |row: &ProductRow| row.gtin.filter(|gtin| gtins.contains(gtin));
        self.search(Key::Gtin, &texts, wanted_gtin).await
    }

    /// The account's own products. If none has a GTIN among its attributes, a half-made product
    /// with that GTIN in its name counts.
    pub(crate) async fn own_rows(&self, gtins: &[Gtin]) -> Result<RowsByGtin> {
        let mut found = self.rows_with(gtins).await?;
        for rows in found.values_mut() {
            rows.retain(|row| self.owns(row));
        }
        found.retain(|_, rows| !rows.is_empty());
        for gtin in gtins {
            self.memory.note_products(*gtin, found.get(gtin).map_or(&[], Vec::as_slice));
        }
        let lacking: BTreeSet<_> = gtins.iter().filter(|gtin| !found.contains_key(gtin)).collect();
        if !lacking.is_empty() {
            let wanted_gtin = |row: &ProductRow| {
                gtin_in_name(row).filter(|gtin| lacking.contains(gtin) && self.owns(row))
            };
            let begun = self.search(Key::Name, &[names::UNFINISHED_WORD], wanted_gtin).await?;
            for (gtin, mut rows) in begun {
                rows.truncate(1);
                found.insert(gtin, rows);
            }
        }
        Ok(found)
    }

    pub(crate) fn owns(&self, row: &ProductRow) -> bool {
        match (&self.supplier_gln, &row.supplier_gln) {
            (Some(ours), Some(its)) => ours == its.trim(),
            _ => true,
        }
    }

    pub(crate) async fn product_at(&self, row: &ProductRow, gtin: Gtin) -> Result<Product> {
        let mut card = self.read_card(&row.id).await?;
        card.details.draft = card.details.draft.or(row.draft);
        Ok(card::product(&row.id, gtin, &card))
    }

    /// The rows that `wanted_gtin` gives a GTIN for. Each of them holds one of `texts` in its `key`.
    async fn search(
        &self,
        key: Key,
        texts: &[&str],
        wanted_gtin: impl Fn(&ProductRow) -> Option<Gtin> + Sync,
    ) -> Result<RowsByGtin> {
        let filters = if texts.is_empty() || self.can_filter(key).await? {
            texts.iter().map(|text| Some(key.filter_for(text))).collect()
        } else {
            vec![None]
        };
        let keep = |row: &ProductRow| wanted_gtin(row).is_some();
        let lists = filters.iter().map(|filter| self.all_rows(filter.as_slice(), &keep));
        let mut rows = self.gather(lists.collect()).await?.concat();
        // Ids are numbers that grow, so this puts the oldest first.
        rows.sort_by_key(|row| (row.id.len(), row.id.clone()));
        rows.dedup_by(|one, other| one.id == other.id);
        let mut found = RowsByGtin::new();
        for row in rows {
            if let Some(gtin) = wanted_gtin(&row) {
                found.entry(gtin).or_default().push(row);
            }
        }
        Ok(found)
    }

    /// Tries the filter on the middle of a listed value, which tests the `%` on both sides.
    async fn can_filter(&self, key: Key) -> Result<bool> {
        let known = match key {
            Key::Gtin => &self.memory.gtin_filter_works,
            Key::Name => &self.memory.name_filter_works,
        };
        if let Some(works) = known.get() {
            return Ok(*works);
        }
        let rows = Rows::new(1, SAMPLE_ROWS);
        let sample = self.get_products(rows, &[]).await?.items;
        let Some(text) = sample.iter().find_map(|row| middle(key.value_in(row)?)) else {
            return Ok(false);
        };
        let holds_it =
            |row: &ProductRow| key.value_in(row).is_some_and(|value| value.contains(text));
        let works = match self.get_products(rows, &[key.filter_for(text)]).await {
            // A filter that is ignored would cost a pass through the list for each GTIN.
            Ok(page) => !page.items.is_empty() && page.items.iter().all(holds_it),
            Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotFound) => false,
            Err(error) => return Err(error),
        };
        Ok(*known.get_or_init(|| works))
    }
}

/// The attribute is a text with any number of leading zeros.
fn digits(gtin: &Gtin) -> &str {
    gtin.as_str().trim_start_matches('0')
}

/// `text` without its first and last characters.
fn middle(text: &str) -> Option<&str> {
    let mut characters = text.trim().chars();
    characters.next()?;
    characters.next_back()?;
    let middle = characters.as_str().trim();
    (!middle.is_empty()).then_some(middle)
}

fn gtin_in_name(row: &ProductRow) -> Option<Gtin> {
    let (_, gtin) = names::unfinished(row.name.as_deref()?)?;
    // If someone has since given the product another GTIN, the one in its name no longer counts.
    row.gtin.is_none_or(|given| given == gtin).then_some(gtin)
}
