//! `ProductSource` and `FeedSink`, one function a method. An adapter implements [`Fork`], and hands
//! each call on.

mod compose;
mod convert;
mod index;
mod progress;
mod requirements;
mod sink;
mod source;

pub use index::index;
use markirovka_core::{Error, Field, Problem, Result, Skipped, Tnved, async_trait};
pub use progress::progress;
pub use requirements::requirements;
pub use sink::{cards, feed_capabilities, sign, stored_text, submit};
pub use source::{capabilities, fetch, products};

use crate::{
    CardKey, Protocol,
    model::{Card, Category, ListedCard, Marking},
    operations,
};

/// The ids of the catalogs' own fields among a product's attributes.
const CATEGORY: &str = "category";
const KPVED: &str = "kpved";

/// What a fork does in its own way.
#[async_trait]
pub trait Fork: Send + Sync {
    /// Its connection.
    fn protocol(&self) -> &Protocol;

    /// The account's own cards, in any status. Each has an id; absent ones are left out.
    async fn own_cards(&self, keys: &[CardKey]) -> Result<Vec<Result<Card, Skipped>>> {
        self.protocol().each_card(operations::FEED_PRODUCT, keys).await
    }

    /// Told each page of a listing by date, whose cards are likely to be read next. A page of
    /// `etagslist` has no rows.
    fn listed(&self, _rows: &[ListedCard]) {}

    /// The categories that a customs code is in, given as the catalog has it registered. With none,
    /// attributes are asked for by the code, and a category that the user names is taken on trust.
    async fn categories_of(&self, registered: &Tnved) -> Result<Vec<Category>>;
}

/// Where a customs code stands in the catalog.
#[derive(Debug, Clone)]
struct Placement {
    /// The code as a feed gives it: whole if the catalog has it so, and otherwise its group.
    registered: Tnved,
    categories: Vec<Category>,
}

impl Placement {
    /// The inner error is the product's: the catalog does not have its code.
    async fn find(fork: &dyn Fork, tnved: &Tnved) -> Result<Result<Self, Problem>> {
        let mut candidates = vec![tnved.clone(), tnved.group()];
        candidates.dedup();
        let codes: Vec<_> = candidates.iter().map(Tnved::as_str).collect();
        let verdicts = fork.protocol().mark_check(&[], &codes).await?.tnveds;
        let is_registered = |code: &Tnved| {
            let mut own = verdicts.iter().filter(|it| {
                let answered = it.tnved.as_deref().map(Tnved::from_unpadded);
                answered.is_some_and(|answered| answered.as_ref() == Ok(code))
            });
            own.any(|it| matches!(it.marking, Some(Marking::Required | Marking::NotRequired)))
        };
        let Some(registered) = candidates.into_iter().find(is_registered) else {
            let hint = if tnved.is_full() { "" } else { "; give all ten digits" };
            let message = format!("the catalog does not have the code {tnved}{hint}");
            return Ok(Err(Problem::error(message).field(Field::Tnved)));
        };
        let mut categories = fork.categories_of(&registered).await?;
        if categories.iter().any(|category| category.active != Some(false)) {
            categories.retain(|category| category.active != Some(false));
        }
        Ok(Ok(Self { registered, categories }))
    }

    /// The category for a product whose `category` field has the values `named`.
    fn choose(&self, named: &[String]) -> Result<Option<u64>, Problem> {
        let choices = requirements::category_choices(&self.categories);
        let chosen = named.iter().find_map(|name| match choices.as_slice() {
            [] => name.parse().ok(),
            choices => markirovka_core::Choice::find(choices, name)?.code.parse().ok(),
        });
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
}

/// The values of one of the catalog's own fields.
fn own_field(product: &markirovka_core::Product, id: &str) -> Vec<String> {
    let values = product.attribute(id).into_iter().flat_map(|attribute| &attribute.values);
    values.map(|value| value.value.to_string()).collect()
}

fn invalid(problem: Problem) -> Error {
    Error::invalid("the product fits no category").with_problems([problem])
}
