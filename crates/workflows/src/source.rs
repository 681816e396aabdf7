use std::collections::{BTreeMap, HashMap};

use futures::TryStreamExt;
use markirovka_core::{
    Description, Descriptions, Listing, PackageLevel, Problem, Product, ProductSource,
    ProductSourceExt, Property, PropertyKey, Result, Status, text::fold,
};

use crate::fit::language;

/// Describes every card of one catalog, so that it can be published in others.
///
/// `additions` supplies what the catalog lacks, by GTIN, and wins where both have a value. Archived
/// and blocked cards are left out.
pub async fn describe_catalog(
    source: &dyn ProductSource,
    additions: Descriptions,
) -> Result<Descriptions> {
    let system = source.capabilities().system;
    let mut described = Descriptions::default();
    let mut cards = BTreeMap::<_, Product>::new();
    let mut pages = source.pages(Listing::all());
    while let Some(page) = pages.try_next().await? {
        for skipped in page.cards.skipped {
            let message =
                format!("card {} of {system} is left out: {}", skipped.id, skipped.reason);
            described.problems.push(if skipped.without_gtin {
                Problem::warning(message)
            } else {
                Problem::error(message)
            });
        }
        let in_use = |card: &Product| !matches!(card.status, Status::Archived | Status::Blocked);
        for card in page.cards.products.into_iter().filter(in_use) {
            if card.level != PackageLevel::Unit {
                let message = format!(
                    "{} of {system} is left out: it is a package, not a consumer unit",
                    card.gtin
                );
                described.problems.push(Problem::warning(message));
                continue;
            }
            // A GTIN can have a draft beside its published card.
            let is_in_force = |card: &Product| card.status == Status::Published;
            if is_in_force(&card) || !cards.get(&card.gtin).is_some_and(is_in_force) {
                cards.insert(card.gtin, card);
            }
        }
    }

    let mut rows = HashMap::<_, Vec<_>>::new();
    for addition in additions.items {
        let gtin = addition.product.gtin;
        if cards.contains_key(&gtin) {
            rows.entry(gtin).or_default().push(addition);
        } else {
            let mut problem =
                Problem::warning(format!("{system} has no card of {gtin}, so the row is left out"));
            problem.row = addition.row;
            described.problems.push(problem);
        }
    }
    described.problems.extend(additions.problems);
    for (gtin, card) in cards {
        let base = Description::from_card(card);
        match rows.remove(&gtin) {
            Some(rows) => described.items.extend(rows.into_iter().map(|row| overlay(&base, row))),
            None => described.items.push(base),
        }
    }
    Ok(described)
}

fn overlay(base: &Description, mut row: Description) -> Description {
    fn fill<T: Clone>(given: &mut Vec<T>, base: &[T], is_same_place: impl Fn(&T, &T) -> bool) {
        let open = base.iter().filter(|old| !given.iter().any(|new| is_same_place(new, old)));
        given.extend(open.cloned().collect::<Vec<_>>());
    }
    let (product, card) = (&mut row.product, &base.product);
    product.names =
        card.names.clone().into_iter().chain(std::mem::take(&mut product.names)).collect();
    product.brand = product.brand.take().or_else(|| card.brand.clone());
    product.tnved = product.tnved.take().or_else(|| card.tnved.clone());
    fill(&mut product.origin, &card.origin, |_, _| true);
    fill(&mut product.contents, &card.contents, |_, _| true);
    fill(&mut product.packaging, &card.packaging, |new, old| new.level == old.level);
    fill(&mut product.images, &card.images, |new, old| new.view == old.view);

    let name = |property: &Property| match &property.key {
        PropertyKey::Named(name) => Some(fold(name)),
        _ => None,
    };
    let given: Vec<_> = row
        .properties
        .iter()
        .flat_map(|p| p.values.iter().map(|v| (name(p), language(v))))
        .collect();
    for mut property in base.properties.iter().cloned() {
        let name = name(&property);
        property.values.retain(|value| !given.contains(&(name.clone(), language(value))));
        if !property.values.is_empty() {
            row.properties.push(property);
        }
    }
    row
}
