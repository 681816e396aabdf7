//! The products that codes are on, for labels and statements.

use std::path::Path;

use markirovka::{
    Error, Gtin, Language, Product, Result,
    sheets::{ReadOptions, Sheet},
};

use crate::{
    app::{App, wrong_usage},
    commands::input,
    systems::{Purpose, System},
};

/// The products of `gtins` that the sheet at `data` has, or else the store. The catalogs of the
/// country of `system` come first.
pub(super) async fn find(
    app: &App,
    data: Option<&Path>,
    options: &ReadOptions,
    gtins: &[Gtin],
    system: Option<System>,
) -> Result<Vec<Product>> {
    let mut products = Vec::new();
    if let Some(path) = data {
        let mut described = Sheet::open_with(path, options).map_err(wrong_usage)?.products();
        described.problems.retain(|problem| !problem.is_error());
        input::warn(app, path, &described.problems)?;
        for description in described.items {
            if !gtins.is_empty() && !gtins.contains(&description.product.gtin) {
                continue;
            }
            if let Some(problem) = description.problems.iter().find(|problem| problem.is_error()) {
                return Err(Error::config(format!("{}: {problem}", path.display())));
            }
            products.push(description.into_product());
        }
    }
    let is_lacking = |gtin: &&Gtin| products.iter().all(|product| product.gtin != **gtin);
    let lacking: Vec<_> = gtins.iter().filter(is_lacking).copied().collect();
    if !lacking.is_empty() && app.store.missing_file().is_none() {
        let country = system.and_then(|system| system.country);
        let mut systems: Vec<_> = System::all().collect();
        systems.sort_by_key(|other| (other.country != country, other.purpose() == Purpose::Codes));
        let names: Vec<_> = systems.iter().map(|system| system.name).collect();
        products.extend(app.local_copy(&[]).await?.find(&lacking, &names).await?);
    }
    Ok(products)
}

/// Adds what the store's other cards of `product` say in other languages, since each catalog keeps
/// only its own.
pub(super) async fn add_translations(app: &App, product: &mut Product) -> Result<()> {
    let copy = app.local_copy(&[]).await?;
    let mut attributes = Vec::new();
    for system in System::all() {
        for card in copy.find(&[product.gtin], &[system.name]).await? {
            for (language, name) in card.names {
                product.names.entry(language).or_insert(name);
            }
            for mut attribute in card.attributes {
                attribute
                    .values
                    .retain(|it| it.language.as_ref().is_some_and(|it| *it != Language::Ru));
                attributes.push(attribute);
            }
        }
    }
    // The product's own values come last, and so win on a label.
    product.attributes.splice(..0, attributes);
    Ok(())
}
