//! What `submit` would refuse before its first write, found for many cards at once.

use std::collections::{BTreeMap, HashMap};

use markirovka_core::{Problem, Product, Result, Submission, Tnved};

use super::{
    attachments::{Attachments, check_file},
    encode::{Filled, Filling},
    form::TemplateSource,
    submit::{CARD_IS_GONE, impossible_changes, missing_files, missing_parts, problems_of_card},
};
use crate::{
    Rmt,
    api::CardId,
    convert::{CATEGORY, PACKAGE_TYPE},
};

/// All that chooses the form of a new card.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct FormKey<'a> {
    tnved: Option<&'a str>,
    category: Option<String>,
    package_type: Option<String>,
    is_set: bool,
}

impl<'a> FormKey<'a> {
    fn of(product: &'a Product) -> Self {
        Self {
            tnved: product.tnved.as_ref().map(Tnved::as_str),
            category: CATEGORY.of(product),
            package_type: PACKAGE_TYPE.of(product),
            is_set: !product.contents.is_empty(),
        }
    }
}

/// The result for each path, since many rows may name the same file.
#[derive(Default)]
struct CheckedFiles(HashMap<String, Result<()>>);

impl CheckedFiles {
    /// The first fault among the files of one attribute.
    async fn problem_of(&mut self, filled: &Filled<'_>) -> Option<Problem> {
        let Filling::Files(paths) = &filled.filling else { return None };
        for path in paths {
            if !self.0.contains_key(path) {
                self.0.insert(path.clone(), check_file(path).await);
            }
            if let Some(Err(error)) = self.0.get(path) {
                return Some(Problem::error(error.message()).field(filled.slot.field.clone()));
            }
        }
        None
    }
}

impl Rmt {
    pub(super) async fn check_all(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        let mut new_by_form = BTreeMap::<_, Vec<_>>::new();
        let mut update_indexes = Vec::new();
        let mut update_checks = Vec::new();
        for (index, Submission { product, current, .. }) in batch.iter().enumerate() {
            match current {
                None => new_by_form.entry(FormKey::of(product)).or_default().push((index, product)),
                Some(current) => {
                    update_indexes.push(index);
                    update_checks.push(self.check_update(current, product));
                }
            }
        }

        let mut by_index = BTreeMap::new();
        for group in new_by_form.into_values() {
            let (indexes, products): (Vec<_>, Vec<_>) = group.into_iter().unzip();
            by_index.extend(indexes.into_iter().zip(self.check_new(&products).await?));
        }
        by_index.extend(update_indexes.into_iter().zip(self.read_all(update_checks).await?));
        Ok(by_index.into_values().collect())
    }

    /// Checks new cards that share a form. It sends no request for a single card.
    async fn check_new(&self, products: &[&Product]) -> Result<Vec<Vec<Problem>>> {
        let Some(first) = products.first() else { return Ok(Vec::new()) };
        let form = match self.form_for(first, TemplateSource::Shared).await {
            Ok(form) => form,
            Err(error) => return Ok(vec![problems_of_card(error, None)?; products.len()]),
        };
        let inputs = form.inputs();
        let mut files = CheckedFiles::default();
        let mut all = Vec::new();
        for product in products {
            match form.fill(&inputs, product) {
                Ok(filled) => {
                    let mut problems = missing_parts(&form, &filled);
                    for attribute in &filled {
                        problems.extend(files.problem_of(attribute).await);
                    }
                    all.push(problems);
                }
                Err(problems) => all.push(problems),
            }
        }
        Ok(all)
    }

    /// Reads the card again, because the neutral product lacks the hashes of its files.
    async fn check_update(&self, current: &Product, changes: &Product) -> Result<Vec<Problem>> {
        let mut card = None;
        if let Some(id) = &current.id {
            card = self.card_if_any(&CardId(id.clone())).await?;
        }
        if card.is_none() {
            card = self.card_of(&changes.gtin).await?;
        }
        let Some(card) = card else { return Ok(vec![Problem::error(CARD_IS_GONE)]) };
        let form = match self.form_of(&card, TemplateSource::Shared).await {
            Ok(form) => form,
            Err(error) => return problems_of_card(error, None),
        };
        let inputs = form.inputs();
        let filled = match form.fill(&inputs, changes) {
            Ok(filled) => filled,
            Err(problems) => return Ok(problems),
        };
        let attachments = match Attachments::plan(&filled, Some(&card)).await {
            Ok(attachments) => attachments,
            Err(problems) => return Ok(problems),
        };
        let mut problems = impossible_changes(&form, changes, &filled, &attachments, &card);
        problems.extend(missing_files(&form, &filled, &card));
        Ok(problems)
    }
}
