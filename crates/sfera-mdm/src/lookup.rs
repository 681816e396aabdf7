//! Finding a card by its GTIN. Sfera has no such call, and keeps no GTIN unique.

use std::sync::atomic::Ordering;

use futures::{TryStreamExt, future::ready};
use markirovka_core::{ErrorKind, Gtin, Product, Result};

use crate::{
    Sfera,
    api::{Filter, ProductRow, Rows},
    convert::{card, names},
    guesses::{GTIN, NAME_FILTER},
};

impl Sfera {
    /// The products with `gtin` among their attributes, oldest first.
    pub(crate) async fn rows_with(&self, gtin: &Gtin) -> Result<Vec<ProductRow>> {
        // The attribute is a text with any number of leading zeros.
        let ending = format!("%{}", gtin.as_str().trim_start_matches('0'));
        let rows = self.stream_products(&[Filter::new(GTIN, ending)]);
        let mut rows: Vec<_> =
            rows.try_filter(|row| ready(row.gtin == Some(*gtin))).try_collect().await?;
        rows.sort_by_key(|row| (row.id.len(), row.id.clone()));
        rows.dedup_by(|one, other| one.id == other.id);
        Ok(rows)
    }

    /// For each GTIN, the account's own products, oldest first. If none has the attribute, it is
    /// the one that was begun for this GTIN, if any.
    pub(crate) async fn own_rows(&self, gtins: &[Gtin]) -> Result<Vec<Vec<ProductRow>>> {
        let mut found =
            self.gather(gtins.iter().map(|gtin| self.rows_with(gtin)).collect()).await?;
        found.iter_mut().for_each(|rows| rows.retain(|row| self.owns(row)));
        if found.iter().any(Vec::is_empty) {
            let begun = self.unfinished_rows().await?;
            for (rows, gtin) in found.iter_mut().zip(gtins).filter(|(rows, _)| rows.is_empty()) {
                rows.extend(begun.iter().find(|row| begun_for(row) == Some(*gtin)).cloned());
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
        let mut details = self.get_product(&row.id).await?;
        details.draft = details.draft.or(row.draft);
        Ok(card::product(&row.id, gtin, &details))
    }

    async fn unfinished_rows(&self) -> Result<Vec<ProductRow>> {
        let by_name = self.can_filter_by_name().await?.then(|| name_holds(names::UNFINISHED));
        let rows = self.stream_products(by_name.as_slice());
        rows.try_filter(|row| ready(begun_for(row).is_some() && self.owns(row))).try_collect().await
    }

    /// The manual shows no filter on the name. Were it to match nothing, a half-made product would
    /// be made again, so it is trusted only once it has found a name that is known to be there.
    async fn can_filter_by_name(&self) -> Result<bool> {
        if self.filters_by_name.load(Ordering::Relaxed) {
            return Ok(true);
        }
        let first = Rows::new(1, 1);
        let Some(name) = self.get_products(first, &[]).await?.items.pop().and_then(|row| row.name)
        else {
            return Ok(false);
        };
        let works = match self.get_products(first, &[name_holds(&name)]).await {
            Ok(page) => !page.items.is_empty(),
            Err(error) if matches!(error.kind(), ErrorKind::Invalid | ErrorKind::NotFound) => false,
            Err(error) => return Err(error),
        };
        self.filters_by_name.store(works, Ordering::Relaxed);
        Ok(works)
    }
}

fn name_holds(text: &str) -> Filter {
    Filter::new(NAME_FILTER, format!("%{text}%"))
}

fn begun_for(row: &ProductRow) -> Option<Gtin> {
    let (_, gtin) = names::unfinished(row.name.as_deref()?)?;
    // One that someone has since given another GTIN is another product.
    row.gtin.is_none_or(|given| given == gtin).then_some(gtin)
}
