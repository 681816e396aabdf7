//! A target's requirements, asked for once a category.

use std::{collections::BTreeMap, sync::Arc};

use markirovka_core::{
    AttributeValue, Description, Error, ErrorKind, FeedCapabilities, Field, Problem, Product,
    Result,
};

use super::Target;
use crate::fit::{self, Category};

/// What chooses a category: the TN VED code, whether it is a set, and the selectors' values.
type Key = (Option<String>, bool, Vec<(String, Vec<AttributeValue>)>);

#[derive(Default)]
pub(super) struct Categories(BTreeMap<Key, Result<Arc<Category>>>);

impl Categories {
    pub(super) async fn of(
        &mut self,
        target: &Target,
        abilities: &FeedCapabilities,
        description: &Description,
        card: Option<&Product>,
    ) -> Result<Arc<Category>> {
        let system = target.system();
        let probe = fit::probe(description, system, abilities, card);
        let selectors = probe.attributes.iter().map(|it| (it.id.clone(), it.values.clone()));
        let tnved = probe.tnved.as_ref().map(ToString::to_string);
        let key = (tnved, !probe.contents.is_empty(), selectors.collect());
        if let Some(known) = self.0.get(&key) {
            return known.clone();
        }
        let requirements = target.sink.requirements(&probe).await;
        let found = requirements.map(|found| Arc::new(Category::new(system, abilities, found)));
        if found.as_ref().err().is_none_or(is_about_the_category) {
            self.0.insert(key, found.clone());
        }
        found
    }

    pub(super) fn found(&self) -> impl Iterator<Item = &Category> {
        self.0.values().flatten().map(|category| &**category)
    }
}

/// A refusal that names no field may be about one GTIN alone.
fn is_about_the_category(error: &Error) -> bool {
    let names_field =
        |problem: &Problem| problem.field.as_ref().is_some_and(|it| *it != Field::Gtin);
    error.kind() == ErrorKind::Invalid && error.problems().iter().any(names_field)
}

/// Why no category fits, with the column that would choose one.
pub(super) fn problems(system: &str, error: &Error) -> Vec<Problem> {
    let mut problems = error.problems().to_vec();
    if problems.is_empty() {
        problems.push(Problem::error(error.message()).field(Field::Tnved));
    }
    for problem in &mut problems {
        if let Some(Field::Attribute(id)) = &problem.field {
            problem.column = Some(format!("{system}:{id}"));
        }
    }
    problems
}
