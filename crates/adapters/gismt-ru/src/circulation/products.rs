//! The TN VED codes of a statement's products.

use std::collections::BTreeMap;

use markirovka_core::{ErrorKind, Gtin, PackageCode, Product, Result, Statement, Tnved};

use crate::{Gismt, api::ProductGroup, config::limits, error::is_refused_or_absent};

pub(super) type Tnveds = BTreeMap<Gtin, Tnved>;

impl Gismt {
    /// The TN VED code of each product among `codes`, as far as it can be learned: from the
    /// statement, or else from one of its codes, or else from its card.
    pub(super) async fn tnveds(
        &self,
        statement: &Statement,
        codes: Vec<&PackageCode>,
        group: &ProductGroup,
    ) -> Result<Tnveds> {
        let mut samples = BTreeMap::new();
        for unit in codes.into_iter().filter_map(PackageCode::marked) {
            samples.entry(unit.gtin()).or_insert(unit);
        }
        let mut tnveds = Tnveds::new();
        for product in &statement.products {
            note(&mut tnveds, product.gtin, product.tnved.clone());
        }
        samples.retain(|gtin, _| !tnveds.get(gtin).is_some_and(Tnved::is_full));

        let names: Vec<_> = samples.values().map(ToString::to_string).collect();
        let mut answers = or_nothing(self.answers(&names, Some(group)).await)?;
        for (gtin, unit) in &samples {
            if let Some(details) = answers.remove(unit.as_str()) {
                note(&mut tnveds, *gtin, details.tn_ved_eaes.or(details.tn_ved_eaes_group));
            }
        }
        samples.retain(|gtin, _| !tnveds.get(gtin).is_some_and(Tnved::is_full));

        let gtins: Vec<_> = samples.into_keys().collect();
        for page in gtins.chunks(limits::LOOKUP_CODES) {
            for card in or_nothing(self.products_info(page, false).await)? {
                if let Some(gtin) = card.gtin {
                    note(&mut tnveds, gtin, card.tn_ved_code10.or(card.tn_ved_code));
                }
            }
        }
        Ok(tnveds)
    }
}

/// Writes into `document` the codes of its own products, so that filing it needs no look-up.
pub(super) fn fill_in(
    document: &mut Statement,
    gtins: impl IntoIterator<Item = Gtin>,
    tnveds: &Tnveds,
) {
    for gtin in gtins {
        let Some(tnved) = tnveds.get(&gtin) else { continue };
        if document.product(gtin).is_none() {
            document.products.push(Product::new(gtin));
        }
        if let Some(product) = document.products.iter_mut().find(|product| product.gtin == gtin) {
            product.tnved = Some(tnved.clone());
        }
    }
}

fn note(tnveds: &mut Tnveds, gtin: Gtin, tnved: Option<Tnved>) {
    if let Some(tnved) = tnved
        && !tnveds.get(&gtin).is_some_and(Tnved::is_full)
    {
        tnveds.insert(gtin, tnved);
    }
}

/// A source that refuses to tell is passed over.
pub(super) fn or_nothing<T: Default>(outcome: Result<T>) -> Result<T> {
    match outcome {
        Err(error) if is_refused_or_absent(&error) || error.kind() == ErrorKind::Forbidden => {
            Ok(T::default())
        }
        outcome => outcome,
    }
}
