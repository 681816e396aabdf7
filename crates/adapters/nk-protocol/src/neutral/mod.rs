//! `ProductSource` and `FeedSink`, one function a method. An adapter implements [`Fork`], and hands
//! each call on.

mod compose;
mod convert;
mod countries;
mod feed_report;
mod gtins;
mod index;
mod memory;
mod permit;
mod placement;
mod progress;
mod receipt;
mod requirements;
mod sink;
mod source;
mod submit;

pub use gtins::{issue_gtins, issued_gtins};
pub use index::index;
use markirovka_core::{Error, Gtin, Problem, Product, Result, Skipped, Tnved, async_trait};
pub(crate) use memory::Memory;
pub use permit::{formatted, read_permit};
use placement::Placement;
pub use progress::progress;
pub use requirements::requirements;
pub use sink::{cards, feed_capabilities, sign, stored_text};
pub use source::{capabilities, fetch, products};
pub use submit::{check, submit};

use crate::{
    CardKey, Protocol,
    model::{Card, Category, ListedCard},
    operations,
};

/// The ids of the catalogs' own fields among a product's attributes.
const CATEGORY: &str = "category";
const KPVED: &str = "kpved";
const KIT: &str = "kit";
const KIT_LABEL: &str = "Комплект";
/// The attribute that makes a product a set although it lists no contents.
const SET_COUNT: &str = "23821";
const SET_COUNT_LABEL: &str = "Количество маркированных товаров в наборе";

/// What KMT and NKT, two forks of one server, do differently.
#[async_trait]
pub trait Fork: Send + Sync {
    /// Its connection.
    fn protocol(&self) -> &Protocol;

    /// The account's own cards, in any status. Each has an id; absent ones are left out.
    async fn own_cards(&self, keys: &[CardKey]) -> Result<Vec<Result<Card, Skipped>>> {
        self.protocol().each_card(operations::FEED_PRODUCT, keys).await
    }

    /// As [`own_cards`](Self::own_cards), for a caller that asks only where the cards stand.
    async fn own_standings(&self, gtins: &[Gtin]) -> Result<Vec<Result<Card, Skipped>>> {
        self.own_cards(&source::keys(gtins)).await
    }

    /// Told each page of a listing by date, whose cards are likely to be read next. A page of
    /// `etagslist` has no rows.
    fn listed(&self, _rows: &[ListedCard]) {}

    /// The categories that a customs code is in, given as the catalog has it registered. With none,
    /// attributes are asked for by the code, and a category that the user names is taken on trust.
    async fn categories_of(&self, registered: &Tnved) -> Result<Vec<Category>>;
}

fn is_set(product: &Product) -> bool {
    !product.contents.is_empty() || !own_field(product, SET_COUNT).is_empty()
}

/// The values of one of the catalog's own fields.
fn own_field(product: &Product, id: &str) -> Vec<String> {
    let values = product.attribute(id).into_iter().flat_map(|attribute| &attribute.values);
    values.map(|value| value.value.to_string()).collect()
}

fn invalid(problem: Problem) -> Error {
    Error::invalid("the product fits no category").with_problems([problem])
}
