//! Writing one card, in steps that any later run can take up.
//!
//! `addProduct` takes no GTIN, so the GTIN goes into the name until the last step: that finds the
//! product if the reply is lost, and tells a half-made card from a finished one. Every step between
//! starts from what the card holds, and sends only what differs.

use markirovka_core::{Error, ErrorKind, Field, Problem, Product, Submission, text::count};

use super::{
    fields::{WantedCard, russian_name},
    refusal::{WriteError, problem_in},
    values::WantedValue,
};
use crate::{
    Sfera,
    api::{NewProduct, ProductChanges, ProductDetails, ProductRow},
    convert::{card, names},
};

impl Sfera {
    /// Makes, finishes or updates a card, and gives its id.
    pub(super) async fn write_card(&self, submission: &Submission) -> Result<String, WriteError> {
        let product = &submission.product;
        let wanted = WantedCard::of(product)?;
        if let Some(row) = self.find_product(submission).await? {
            self.finish_product(&row.id, row.draft, product, &wanted).await?;
            return Ok(row.id);
        }
        let id = self.begin_product(product).await?;
        match self.finish_product(&id, None, product, &wanted).await {
            Ok(()) => Ok(id),
            // The product is made, and the list may not show it yet: the caller must let it settle.
            Err(WriteError::Failed(error)) => {
                Err(error.with_kind(ErrorKind::OutcomeUnknown).into())
            }
            Err(refused) => Err(refused),
        }
    }

    /// It looks even when the caller knows of no card, since Sfera would take a second one.
    async fn find_product(
        &self,
        submission: &Submission,
    ) -> Result<Option<ProductRow>, WriteError> {
        let gtin = submission.product.gtin;
        let mut rows = self.own_rows(&[gtin]).await?.remove(&gtin).unwrap_or_default();
        if rows.len() > 1 {
            let ids: Vec<_> = rows.into_iter().map(|row| row.id).collect();
            return Err(duplicate_products(&ids).into());
        }
        if rows.is_empty() && submission.current.is_some() {
            let cause = format!("the card of {gtin} was deleted after it was read; run again");
            return Err(Error::new(ErrorKind::NotFound, cause).into());
        }
        Ok(rows.pop())
    }

    async fn begin_product(&self, product: &Product) -> Result<String, WriteError> {
        let name = names::mark_unfinished(russian_name(product)?, &product.gtin);
        // It is not made as a draft: the manual does not say that `getProducts` lists drafts.
        self.add_product(&NewProduct::new(name, false)).await.map_err(WriteError::of_creation)
    }

    async fn finish_product(
        &self,
        id: &str,
        listed_as_draft: Option<bool>,
        product: &Product,
        wanted: &WantedCard,
    ) -> Result<(), WriteError> {
        let mut card = self.get_product(id).await?;
        card.draft = card.draft.or(listed_as_draft);
        match self.write_differences(id, &card, product, wanted).await {
            Err(WriteError::Unclear(problem, error)) => {
                Err(self.card_or_account(id, &card, problem, error).await)
            }
            outcome => outcome,
        }
    }

    async fn write_differences(
        &self,
        id: &str,
        card: &ProductDetails,
        product: &Product,
        wanted: &WantedCard,
    ) -> Result<(), WriteError> {
        // The GTIN goes first and alone, so that it finds the product even if a value is refused.
        if !matches!(card::gtin_among(&card.attributes), Some(Ok(_))) {
            let gtin = WantedValue::gtin(Field::Gtin, Some(product.gtin));
            self.write_values(id, &card.attributes, &[gtin]).await?;
        }
        self.write_values(id, &card.attributes, &wanted.values).await?;
        self.write_packaging(id, &card.packages, &product.packaging).await?;
        self.write_package_attributes(id, &wanted.package_values).await?;

        let mut changes = wanted.own_fields.clone();
        if changes.name.is_none()
            && let Some((true_name, _)) = card.name.as_deref().and_then(names::unfinished)
        {
            changes.name = Some(true_name.to_owned());
        }
        if card.draft == Some(true) {
            changes.draft = Some(false);
        }
        let changes = without_what_is_there(changes, card);
        if changes == ProductChanges::default() {
            return Ok(());
        }
        self.update_product(id, &changes).await.map_err(|error| WriteError::of_change(error, None))
    }

    /// Settles whose fault a refusal is by writing the name that the product already has. If Sfera
    /// takes that, the account can write, and the refusal was about the card's value.
    async fn card_or_account(
        &self,
        id: &str,
        card: &ProductDetails,
        problem: Problem,
        refusal: Error,
    ) -> WriteError {
        let Some(name) = &card.name else { return refusal.into() };
        match self.update_product(id, &ProductChanges::default().name(name)).await {
            Ok(()) => problem.into(),
            Err(error) if error.kind() == ErrorKind::Invalid => refusal.into(),
            Err(error) => error.with_source(refusal).into(),
        }
    }
}

pub(super) fn duplicate_products(ids: &[String]) -> Problem {
    let cause = format!(
        "{} this GTIN ({}); delete the spare ones, or set the supplier's GLN if they belong to \
         other suppliers",
        count(ids.len(), "product has", "products have"),
        ids.join(", ")
    );
    problem_in(Field::Gtin, cause)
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
