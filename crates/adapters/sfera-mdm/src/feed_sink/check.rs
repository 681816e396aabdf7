//! What `submit` would refuse by itself, found with no request for any one card.

use markirovka_core::{Field, Gtin, Problem, Submission};

use super::{
    fields, packaging,
    values::{WantedValue, plan_steps},
    write::duplicate_products,
};
use crate::{Sfera, definitions::Definitions};

impl Sfera {
    /// The problems that would stop `submission` first. The checks are in the order of `submit`.
    pub(super) fn check_card(
        &self,
        submission: &Submission,
        definitions: &Definitions,
    ) -> Result<(), Vec<Problem>> {
        let product = &submission.product;
        let card = fields::WantedCard::of(product).map_err(|problem| vec![problem])?;
        if let Some(ids) = self.memory.duplicates_of(product.gtin) {
            return Err(vec![duplicate_products(&ids)]);
        }
        if submission.current.is_none() {
            fields::russian_name(product).map_err(|problem| vec![problem])?;
            plan_steps(definitions, &[], &[WantedValue::gtin(Field::Gtin, Some(product.gtin))])?;
        }
        plan_steps(definitions, &[], &card.values)?;
        for package in &product.packaging {
            plan_steps(definitions, &[], &packaging::gtin_and_quantity(package))?;
        }
        for (gtin, values) in &card.package_values {
            if !will_have_package(submission, *gtin) {
                return Err(vec![packaging::no_such_package(*gtin)]);
            }
            plan_steps(definitions, &[], values)?;
        }
        Ok(())
    }
}

/// Whether the card has a package with `gtin` once the submitted levels have replaced its own.
fn will_have_package(submission: &Submission, gtin: Gtin) -> bool {
    let submitted = &submission.product.packaging;
    if submitted.iter().any(|package| package.gtin == Some(gtin)) {
        return true;
    }
    let Some(current) = &submission.current else { return false };
    match current.packaging.iter().find(|package| package.gtin == Some(gtin)) {
        Some(held) => submitted.iter().all(|package| package.level != held.level),
        // A package with no quantity shows only through its attributes.
        None => current.attributes.iter().any(|attribute| attribute.package == Some(gtin)),
    }
}
