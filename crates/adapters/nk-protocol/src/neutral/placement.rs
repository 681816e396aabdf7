//! Where a customs code stands in the catalog.

use std::sync::Arc;

use markirovka_core::{Choice, ErrorKind, Field, Problem, Result, Tnved};

use super::{
    CATEGORY, Fork,
    requirements::{Model, category_choices},
};
use crate::{
    Protocol,
    model::{Category, Marking},
};

#[derive(Debug, Clone)]
pub(super) struct Placement {
    /// The code as a feed gives it: whole if the catalog has it so, and otherwise its group.
    pub(super) registered: Tnved,
    pub(super) categories: Vec<Category>,
}

impl Placement {
    /// The inner error is the product's: the catalog does not have its code.
    pub(super) async fn find(fork: &dyn Fork, tnved: &Tnved) -> Result<Result<Arc<Self>, Problem>> {
        let placements = &fork.protocol().memory.placements;
        if let Some(known) = placements.get(tnved) {
            return Ok(known);
        }
        let found = match Self::ask(fork, tnved).await? {
            Some(placement) => Ok(Arc::new(placement)),
            None => {
                let hint = if tnved.is_full() { "" } else { "; give all ten digits" };
                let message = format!("the catalog does not have the code {tnved}{hint}");
                Err(Problem::error(message).field(Field::Tnved))
            }
        };
        placements.insert(tnved.clone(), found.clone());
        Ok(found)
    }

    /// The manual says to ask `mark-check`, but no live answer of it is known. So `categories` must
    /// confirm its answer, and `categories` and `attributes` are asked if it gives none.
    async fn ask(fork: &dyn Fork, tnved: &Tnved) -> Result<Option<Self>> {
        let protocol = fork.protocol();
        let mut forms = vec![tnved.clone(), tnved.group()];
        forms.dedup();

        let (checked, failure) = match registered_form(protocol, &forms).await {
            Ok(form) => (form, None),
            Err(error) if matches!(error.kind(), ErrorKind::Unauthorized | ErrorKind::Deadline) => {
                return Err(error);
            }
            Err(error) => (None, Some(error)),
        };
        if let Some(registered) = &checked {
            let categories = active_categories(fork, registered).await?;
            if !categories.is_empty() {
                return Ok(Some(Self { registered: registered.clone(), categories }));
            }
        }
        if let Some(placement) = Self::by_categories(fork, tnved).await? {
            return Ok(Some(placement));
        }
        if let Some(registered) = checked {
            return Ok(Some(Self { registered, categories: Vec::new() }));
        }
        for registered in forms {
            if !Model::Code(registered.clone()).attributes(protocol).await?.is_empty() {
                return Ok(Some(Self { registered, categories: Vec::new() }));
            }
        }
        match failure {
            Some(error) if error.is_retryable() => Err(error),
            _ => Ok(None),
        }
    }

    /// `categories` may answer for ten digits although only their group is registered.
    async fn by_categories(fork: &dyn Fork, tnved: &Tnved) -> Result<Option<Self>> {
        let group = tnved.group();
        let of_code =
            if *tnved == group { Vec::new() } else { active_categories(fork, tnved).await? };
        let of_group = active_categories(fork, &group).await?;
        if of_code.is_empty() {
            let is_known = !of_group.is_empty();
            return Ok(is_known.then_some(Self { registered: group, categories: of_group }));
        }
        let group_has_them = of_code.iter().all(|category| of_group.contains(category));
        let registered = if group_has_them { group } else { tnved.clone() };
        Ok(Some(Self { registered, categories: of_code }))
    }

    /// The category for a product whose `category` field has the values `named`.
    pub(super) fn choose(&self, named: &[String]) -> Result<Option<u64>, Problem> {
        let chosen = named.iter().find_map(|name| self.category_named(name));
        let message = match (chosen, named, self.categories.as_slice()) {
            (Some(id), ..) => return Ok(Some(id)),
            (None, [], []) => return Ok(None),
            (None, [], [only]) => return Ok(Some(only.id)),
            (None, [], _) => "the TN VED code is in several categories: choose one",
            (None, ..) => "the TN VED code is not in this category",
        };
        let allowed = self.categories.iter().map(|it| format!("{} ({})", it.id, it.name));
        Err(Problem::error(message).field(Field::Attribute(CATEGORY.into())).allowed(allowed))
    }

    fn category_named(&self, name: &str) -> Option<u64> {
        if let Ok(id) = name.parse()
            && (self.categories.is_empty() || self.categories.iter().any(|it| it.id == id))
        {
            return Some(id);
        }
        Choice::find(&category_choices(&self.categories), name)?.code.parse().ok()
    }
}

/// The first of `forms` that `mark-check` knows.
async fn registered_form(protocol: &Protocol, forms: &[Tnved]) -> Result<Option<Tnved>> {
    let codes: Vec<_> = forms.iter().map(Tnved::as_str).collect();
    let answers = protocol.mark_check(&[], &codes).await?.tnveds;
    let known: Vec<_> = (answers.iter())
        .filter(|it| matches!(it.marking, Some(Marking::Required | Marking::NotRequired)))
        .filter_map(|it| Tnved::from_unpadded(it.tnved.as_deref()?).ok())
        .collect();
    Ok(forms.iter().find(|form| known.contains(form)).cloned())
}

async fn active_categories(fork: &dyn Fork, tnved: &Tnved) -> Result<Vec<Category>> {
    let mut categories = fork.categories_of(tnved).await?;
    if categories.iter().any(|category| category.active != Some(false)) {
        categories.retain(|category| category.active != Some(false));
    }
    Ok(categories)
}
