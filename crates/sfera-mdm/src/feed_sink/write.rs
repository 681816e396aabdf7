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
    api::{NewProduct, ProductChanges, ProductDetails},
    convert::{card, names},
    guesses::{BRAND, ORIGIN, TNVED},
    wire,
};

impl Sfera {
    /// Makes, finishes or updates a card, and gives its id.
    pub(super) async fn write_card(&self, submission: &Submission) -> Result<String, Stop> {
        let product = &submission.product;
        let mut changes = own_fields(product)?;
        let wanted = attribute_values(product)?;
        super::packaging::check(product)?;

        let (id, listed_as_draft) = self.find_or_begin(submission).await?;
        let card = self.get_product(&id).await?;
        let gtin = card::gtin_among(&card.attributes)
            .is_none()
            .then(|| Wanted::gtin(Field::Gtin, Some(product.gtin)));
        let wanted: Vec<_> = gtin.into_iter().chain(wanted).collect();
        self.write_values(&id, &card.attributes, &wanted).await?;
        self.write_packaging(&id, &card.packages, product).await?;

        let true_name = card.name.as_deref().and_then(names::unfinished);
        changes.name = changes.name.or(true_name.map(|(name, _)| name.to_owned()));
        changes.draft = (card.draft.or(listed_as_draft) == Some(true)).then_some(false);
        let changes = without_what_is_there(changes, &card);
        if changes != ProductChanges::default() {
            self.update_product(&id, &changes).await.map_err(refused_in(None))?;
        }
        Ok(id)
    }

    /// The product's id, and whether the list calls it a draft. It looks even when the caller knows
    /// of no card, since Sfera would take a second one.
    async fn find_or_begin(&self, submission: &Submission) -> Result<(String, Option<bool>), Stop> {
        let Submission { product, current, .. } = submission;
        match self.own_rows(&[product.gtin]).await?.concat().as_slice() {
            [row] => Ok((row.id.clone(), row.draft)),
            [] if current.is_some() => {
                let cause = format!("the card of {} was deleted meanwhile", product.gtin);
                Err(Error::new(ErrorKind::NotFound, cause).into())
            }
            [] => {
                let name = product.names.get(&Language::Ru);
                let name = name.ok_or_else(|| refuse(Field::Name, "a Russian name is required"))?;
                // No draft: the manual does not say that `getProducts` lists drafts.
                let begun = NewProduct::new(names::mark_unfinished(name, &product.gtin), false);
                Ok((self.add_product(&begun).await.map_err(refused_in(Some(&Field::Name)))?, None))
            }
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
