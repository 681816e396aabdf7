//! From a product to its category, and from there to the template.

use std::{collections::BTreeSet, sync::Arc};

use markirovka_core::{Choice, Error, ErrorKind, Field, Problem, Product, Result, Tnved};

use crate::{
    Rmt,
    api::{Card, Category, NewCard, PackageType, ProductGroup, Template, TemplateQuery},
    config::SYSTEM,
    convert::{CATEGORY, PACKAGE_TYPE, Slot, slots},
    error,
    reference::{Dictionaries, choice},
};

/// A template with all that it takes to fill it in.
pub(super) struct Form {
    /// The card with its own fields and no attributes.
    pub(super) blank: NewCard,
    pub(super) template: Arc<Template>,
    /// The categories that the TN VED code fits.
    pub(super) categories: Vec<Choice>,
    /// The package types of the category's product group.
    pub(super) packages: Vec<Choice>,
    pub(super) dictionaries: Dictionaries,
}

/// Which template a form is made from.
#[derive(Clone, Copy)]
pub(super) enum TemplateSource {
    /// The cached one of any GTIN with the same category, TN VED code and package type.
    Shared,
    /// The one for this very GTIN, read now.
    Fresh,
}

impl Form {
    pub(super) fn slots(&self) -> Vec<Slot<'_>> {
        slots(self.template.attributes())
    }
}

impl Rmt {
    /// The form of a new card. If no category fits, or several do, the error is `Invalid`.
    pub(super) async fn form_for(&self, product: &Product, source: TemplateSource) -> Result<Form> {
        let groups = self.product_groups().await?;
        let blank = classify(&groups, product).map_err(|problem| {
            Error::invalid("the product has no template")
                .with_origin(SYSTEM, "requirements")
                .with_problems([*problem])
        })?;
        self.form(&groups, blank, source).await
    }

    /// The form that `card` was made from.
    pub(super) async fn form_of(&self, card: &Card, source: TemplateSource) -> Result<Form> {
        let (Some(category), Some(tnved), Some(gtin)) = (&card.category, &card.tnved, card.gtin)
        else {
            let message = format!("the card {} lacks its category, TN VED code or GTIN", card.id);
            return Err(Error::new(ErrorKind::Decode, message));
        };
        let package_type = card.package_type.clone().unwrap_or(PackageType::TradeUnit);
        let blank = NewCard::new(&category.code, tnved.clone(), gtin, package_type);
        self.form(&self.product_groups().await?, blank, source).await
    }

    async fn form(
        &self,
        groups: &[ProductGroup],
        blank: NewCard,
        source: TemplateSource,
    ) -> Result<Form> {
        let NewCard { category, tnved, gtin, package_type, .. } = blank.clone();
        let key = format!("{category} {tnved} {}", package_type.as_str());
        let query = TemplateQuery::new(category, tnved, gtin, package_type);
        let template = match source {
            TemplateSource::Shared => self.cache.get(&key, self.template(&query)).await,
            TemplateSource::Fresh => self.template(&query).await.map(Arc::new),
        };
        // A template that does not exist is a fault of this product, and must stop no other.
        let template = template.map_err(|error| {
            if error::is_absence(&error) { error.with_kind(ErrorKind::Invalid) } else { error }
        })?;
        Ok(Form {
            dictionaries: self.dictionaries_of(template.attributes().collect()).await?,
            categories: categories_of(groups, &blank.tnved),
            packages: packages_of(groups, &blank.category),
            template,
            blank,
        })
    }
}

/// Chooses the category and package type of the product's card.
fn classify(groups: &[ProductGroup], product: &Product) -> Result<NewCard, Box<Problem>> {
    if !product.contents.is_empty() {
        let message = "RMT has no sets; a group package is rmt:package_type INNER_PACK";
        return Err(Problem::error(message).field(Field::Contents).into());
    }
    let missing = || Problem::error("RMT needs the TN VED code").field(Field::Tnved);
    let tnved = product.tnved.clone().ok_or_else(missing)?;
    let categories = categories_of(groups, &tnved);
    let wrong_category = |message: String| {
        Problem::error(message).field(CATEGORY.field()).allowed(categories.iter().map(described))
    };
    let category = match (CATEGORY.of(product), categories.as_slice()) {
        (_, []) => return Err(unknown_tnved(groups, &tnved).into()),
        (Some(given), _) => Choice::find(&categories, &given)
            .or_else(|| categories.iter().find(|category| described(category) == given))
            .ok_or_else(|| {
                wrong_category(format!("\"{given}\" is not a category of TN VED {tnved}"))
            })?,
        (None, [only]) => only,
        (None, _) => {
            let message = format!("TN VED {tnved} fits several categories: give rmt:category");
            return Err(wrong_category(message).into());
        }
    };
    let packages = packages_of(groups, &category.code);
    let package_type = match PACKAGE_TYPE.of(product) {
        None => PackageType::TradeUnit,
        Some(given) => {
            Choice::find(&packages, &given).map(|p| p.code.as_str().into()).ok_or_else(|| {
                Problem::error(format!("\"{given}\" is not a package type of this category"))
                    .field(PACKAGE_TYPE.field())
                    .allowed(packages.iter().map(described))
            })?
        }
    };
    Ok(NewCard::new(&category.code, tnved, product.gtin, package_type))
}

/// Technical categories take only GTINs that the service makes up.
fn ordinary(groups: &[ProductGroup]) -> impl Iterator<Item = &Category> {
    groups.iter().flat_map(|group| &group.categories).filter(|c| !c.is_tech_category)
}

fn codes(category: &Category) -> impl Iterator<Item = &Tnved> {
    category.tnved_codes.iter().flat_map(|entry| &entry.code)
}

fn categories_of(groups: &[ProductGroup], tnved: &Tnved) -> Vec<Choice> {
    let fitting = ordinary(groups).filter(|category| codes(category).any(|code| code == tnved));
    fitting.map(|category| choice(&category.code, &category.name)).collect()
}

fn packages_of(groups: &[ProductGroup], category: &str) -> Vec<Choice> {
    let group = groups.iter().find(|group| group.categories.iter().any(|c| c.code == category));
    let packages = group.into_iter().flat_map(|group| &group.packages);
    packages.map(|package| choice(package.code.as_str(), &package.name)).collect()
}

/// Offers the codes of the same four-digit group, or those that complete a short code.
fn unknown_tnved(groups: &[ProductGroup], tnved: &Tnved) -> Problem {
    let (start, message) = if tnved.is_full() {
        (tnved.group(), format!("TN VED {tnved} is in none of the categories open to you"))
    } else {
        (tnved.clone(), "RMT needs all 10 digits of the TN VED code".to_owned())
    };
    let near = ordinary(groups).flat_map(codes).map(Tnved::as_str);
    let near: BTreeSet<_> = near.filter(|c| c.starts_with(start.as_str())).collect();
    Problem::error(message).field(Field::Tnved).allowed(near)
}

fn described(choice: &Choice) -> String {
    choice.names.first().map_or(choice.code.clone(), |name| format!("{} ({name})", choice.code))
}
