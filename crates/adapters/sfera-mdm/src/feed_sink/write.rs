//! Writing one card, in steps that any later run can take up.
//!
//! `addProduct` takes no GTIN, so the GTIN goes into the name until the last step: that finds the
//! product if the reply is lost, and tells a half-made card from a finished one. Every step between
//! starts from what the card holds, and sends only what differs.

use markirovka_core::{
    Attribute, Error, ErrorKind, Field, Language, Problem, Product, Submission, Value,
};

use super::values::{Stop, Wanted, refuse, refused_in};
use crate::{
    Sfera,
    api::{NewProduct, ProductChanges, ProductDetails, ProductRow},
    config::guesses::{BRAND, ORIGIN, TNVED},
    convert::{card, names},
    wire,
};

impl Sfera {
    /// Makes, finishes or updates a card, and gives its id.
    pub(super) async fn write_card(&self, submission: &Submission) -> Result<String, Stop> {
        let product = &submission.product;
        let changes = own_fields(product)?;
        let wanted = attribute_values(product)?;
        super::packaging::check(product)?;

        if let Some(row) = self.find(submission).await? {
            self.finish(&row.id, row.draft, product, changes, &wanted).await?;
            return Ok(row.id);
        }
        let id = self.begin(product).await?;
        match self.finish(&id, None, product, changes, &wanted).await {
            Ok(()) => Ok(id),
            // The product is made, and the list may not show it yet: the caller must let it settle.
            Err(Stop::Failed(error)) => Err(error.with_kind(ErrorKind::OutcomeUnknown).into()),
            Err(refused) => Err(refused),
        }
    }

    async fn finish(
        &self,
        id: &str,
        listed_as_draft: Option<bool>,
        product: &Product,
        mut changes: ProductChanges,
        wanted: &[Wanted],
    ) -> Result<(), Stop> {
        let card = self.get_product(id).await?;
        // Alone and first, so that the product is found by it even if another value is refused.
        if !matches!(card::gtin_among(&card.attributes), Some(Ok(_))) {
            let gtin = Wanted::gtin(Field::Gtin, Some(product.gtin));
            self.write_values(id, &card.attributes, &[gtin]).await?;
        }
        self.write_values(id, &card.attributes, wanted).await?;
        self.write_packaging(id, &card.packages, product).await?;

        let true_name = card.name.as_deref().and_then(names::unfinished);
        changes.name = changes.name.or(true_name.map(|(name, _)| name.to_owned()));
        changes.draft = (card.draft.or(listed_as_draft) == Some(true)).then_some(false);
        let changes = without_what_is_there(changes, &card);
        if changes != ProductChanges::default() {
            self.update_product(id, &changes).await.map_err(refused_in(None))?;
        }
        Ok(())
    }

    async fn begin(&self, product: &Product) -> Result<String, Stop> {
        let name = product.names.get(&Language::Ru);
        let name = name.ok_or_else(|| refuse(Field::Name, "a Russian name is required"))?;
        // No draft: the manual does not say that `getProducts` lists drafts.
        let begun = NewProduct::new(names::mark_unfinished(name, &product.gtin), false);
        self.add_product(&begun).await.map_err(refused_in(Some(&Field::Name)))
    }

    /// It looks even when the caller knows of no card, since Sfera would take a second one.
    async fn find(&self, submission: &Submission) -> Result<Option<ProductRow>, Stop> {
        let Submission { product, current, .. } = submission;
        let rows = self.own_rows(&[product.gtin]).await?.remove(&product.gtin);
        match rows.unwrap_or_default().as_slice() {
            [row] => Ok(Some(row.clone())),
            [] if current.is_some() => {
                let cause = format!("the card of {} was deleted meanwhile", product.gtin);
                Err(Error::new(ErrorKind::NotFound, cause).into())
            }
            [] => Ok(None),
            several => {
                let ids: Vec<_> = several.iter().map(|row| row.id.as_str()).collect();
                let cause = format!(
                    "the products {} all have this GTIN; delete the spare ones, or set the supplier's GLN if they are other suppliers'",
                    ids.join(", ")
                );
                Err(Stop::Refused(vec![Problem::error(cause).field(Field::Gtin)]))
            }
        }
    }
}

const OWN_FIELDS: [&str; 4] =
    [names::CATEGORY.0, names::DESCRIPTION.0, names::DOCUMENTATION.0, names::ON_SALE_FROM.0];

/// What `updateProduct` writes. The category cannot be written.
fn own_fields(product: &Product) -> Result<ProductChanges, Stop> {
    let value = |(id, _): (&str, &str)| Some(&product.attribute(id)?.values.first()?.value);
    let name = product.names.get(&Language::Ru).cloned();
    if name
        .as_deref()
        .is_some_and(|name| name.trim().is_empty() || name.contains(names::UNFINISHED))
    {
        let cause = format!("a name cannot be blank or hold {:?}", names::UNFINISHED);
        return Err(refuse(Field::Name, cause));
    }
    let day = |value: &Value| match value {
        Value::Date(day) => Ok(*day),
        other => wire::read_day(&other.to_string()).ok_or_else(|| {
            refuse(Field::Attribute(names::ON_SALE_FROM.0.into()), format!("{other} is no date"))
        }),
    };
    Ok(ProductChanges {
        name,
        description: value(names::DESCRIPTION).map(Value::to_string),
        documentation_url: value(names::DOCUMENTATION).map(Value::to_string),
        draft: None,
        on_sale_from: value(names::ON_SALE_FROM).map(day).transpose()?,
    })
}

fn without_what_is_there(changes: ProductChanges, card: &ProductDetails) -> ProductChanges {
    fn if_new<T: PartialEq>(wanted: Option<T>, held: &Option<T>) -> Option<T> {
        wanted.filter(|wanted| Some(wanted) != held.as_ref())
    }
    ProductChanges {
        name: if_new(changes.name, &card.name),
        description: if_new(changes.description, &card.description),
        documentation_url: if_new(changes.documentation_url, &card.documentation_url),
        draft: changes.draft,
        on_sale_from: if_new(changes.on_sale_from, &card.on_sale_from),
    }
}

/// The attributes of the consumer unit, with the neutral fields that Sfera keeps among them.
fn attribute_values(product: &Product) -> Result<Vec<Wanted>, Stop> {
    let countries: Vec<_> = product.origin.iter().map(|country| country.russian_name()).collect();
    let neutral = [
        (Field::Brand, BRAND, product.brand.clone()),
        (Field::Tnved, TNVED, product.tnved.as_ref().map(ToString::to_string)),
        (Field::Origin, ORIGIN, (!countries.is_empty()).then(|| countries.join(";"))),
    ];
    let neutral = neutral.into_iter().filter_map(|(field, names, text)| {
        Some(Ok(Wanted::neutral(field, names, Some(text?.into()))))
    });
    let is_plain =
        |one: &&Attribute| one.package.is_none() && !OWN_FIELDS.contains(&one.id.as_str());
    neutral.chain(product.attributes.iter().filter(is_plain).map(Wanted::attribute)).collect()
}
