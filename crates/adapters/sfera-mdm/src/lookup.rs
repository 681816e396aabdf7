//! Finding a card by its GTIN. Sfera has no such call, and keeps no GTIN unique.
//!
//! The manual shows no filter on the GTIN or the name, and no `%` in a filter on products. Were
//! such a filter to match nothing, every product would be made again. So each is trusted only once
//! it has found a row that is known to be there, and until then the whole list is read.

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
    fn holding(self, text: &str) -> Filter {
        let name = match self {
            Self::Gtin => GTIN,
            Self::Name => NAME_FILTER,
        };
        Filter::new(name, format!("%{text}%"))
    }

    fn of(self, row: &ProductRow) -> Option<&str> {
        match self {
            Self::Gtin => row.gtin.as_ref().map(digits),
            Self::Name => row.name.as_deref(),
        }
    }
}

/// The products of each GTIN that has any, oldest first.
pub(crate) type Found = BTreeMap<Gtin, Vec<ProductRow>>;

impl Sfera {
    /// The products with these GTINs among their attributes.
    pub(crate) async fn rows_with(&self, gtins: &[Gtin]) -> Result<Found> {
        let gtins: BTreeSet<_> = gtins.iter().copied().collect();
        let texts: Vec<_> = gtins.iter().map(digits).collect();
        let asked = |row: &ProductRow| row.gtin.filter(|gtin| gtins.contains(gtin));
        self.search(Key::Gtin, &texts, asked).await
    }

    /// The account's own products. Where none has the attribute, it is the one that was begun for
    /// this GTIN, if any.
    pub(crate) async fn own_rows(&self, gtins: &[Gtin]) -> Result<Found> {
        let mut found = self.rows_with(gtins).await?;
        found.values_mut().for_each(|rows| rows.retain(|row| self.owns(row)));
        found.retain(|_, rows| !rows.is_empty());
        let lacking: BTreeSet<_> = gtins.iter().filter(|gtin| !found.contains_key(gtin)).collect();
        if !lacking.is_empty() {
            let asked = |row: &ProductRow| {
                begun_for(row).filter(|gtin| lacking.contains(gtin) && self.owns(row))
            };
            let mut begun = self.search(Key::Name, &[names::UNFINISHED_WORD], asked).await?;
            begun.values_mut().for_each(|rows| rows.truncate(1));
            found.append(&mut begun);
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
        let mut details = self.get_product(&row.id).await?;
        details.draft = details.draft.or(row.draft);
        Ok(card::product(&row.id, gtin, &details))
    }

    /// The rows that `asked` gives a GTIN for. Each of them holds one of `texts` in its `key`.
    async fn search(
        &self,
        key: Key,
        texts: &[&str],
        asked: impl Fn(&ProductRow) -> Option<Gtin> + Sync,
    ) -> Result<Found> {
        let filters = if texts.is_empty() || self.can_filter(key).await? {
            texts.iter().map(|text| Some(key.holding(text))).collect()
        } else {
            vec![None]
        };
        let keep = |row: &ProductRow| asked(row).is_some();
        let lists = filters.iter().map(|filter| self.all_rows(filter.as_slice(), &keep));
        let mut rows = self.gather(lists.collect()).await?.concat();
        rows.sort_by_key(|row| (row.id.len(), row.id.clone()));
        rows.dedup_by(|one, other| one.id == other.id);
        let mut found = Found::new();
        for (gtin, row) in rows.into_iter().filter_map(|row| Some((asked(&row)?, row))) {
            found.entry(gtin).or_default().push(row);
        }
        Ok(found)
    }

    /// Tries the filter on the middle of a listed value, so that both `%` have work to do.
    async fn can_filter(&self, key: Key) -> Result<bool> {
        let verdict = match key {
            Key::Gtin => &self.filters.on_gtin,
            Key::Name => &self.filters.on_name,
        };
        if let Some(works) = verdict.get() {
            return Ok(*works);
        }
        let rows = Rows::new(1, SAMPLE_ROWS);
        let sample = self.get_products(rows, &[]).await?.items;
        let Some(text) = sample.iter().find_map(|row| middle(key.of(row)?)) else {
            return Ok(false);
        };
        let holds_it = |row: &ProductRow| key.of(row).is_some_and(|value| value.contains(text));
        let works = match self.get_products(rows, &[key.holding(text)]).await {
            // A filter that is ignored would cost a pass through the list for each GTIN.
            Ok(page) => !page.items.is_empty() && page.items.iter().all(holds_it),
            Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotFound) => false,
            Err(error) => return Err(error),
        };
        Ok(*verdict.get_or_init(|| works))
    }
}

/// The attribute is a text with any number of leading zeros.
fn digits(gtin: &Gtin) -> &str {
    gtin.as_str().trim_start_matches('0')
}

fn middle(text: &str) -> Option<&str> {
    let mut characters = text.trim().chars();
    characters.next().and(characters.next_back())?;
    Some(characters.as_str().trim()).filter(|middle| !middle.is_empty())
}

fn begun_for(row: &ProductRow) -> Option<Gtin> {
    let (_, gtin) = names::unfinished(row.name.as_deref()?)?;
    // One that someone has since given another GTIN is another product.
    row.gtin.is_none_or(|given| given == gtin).then_some(gtin)
}
