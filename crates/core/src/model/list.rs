use std::borrow::Cow;

use crate::{Description, Descriptions, Gtin, Problem};

/// Products to publish that are described one at a time, so that a long sheet need not be held as
/// [`Descriptions`], which take about six times its memory.
pub trait ProductList: Sync {
    /// What each product says of its GTIN, in order.
    fn gtins(&self) -> Vec<ListedGtin>;

    /// The product at `index` of [`gtins`](Self::gtins), under `gtin`: its own, or one that was
    /// issued for it.
    fn description(&self, index: usize, gtin: Gtin) -> Cow<'_, Description>;

    /// Rows that could not become a product, and remarks on the list as a whole.
    fn problems(&self) -> &[Problem];

    /// The name of the file that the list came from. It helps to tell an edited row from a new one.
    fn file_name(&self) -> Option<&str> {
        None
    }
}

/// What a product in a [`ProductList`] says of its GTIN.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ListedGtin {
    /// It has one.
    Known(Gtin),
    /// It has none. One may have been issued for it earlier.
    Missing,
    /// It has none, and is no edit of a similar product that has.
    New,
}

impl ProductList for Descriptions {
    fn gtins(&self) -> Vec<ListedGtin> {
        self.items.iter().map(|item| ListedGtin::Known(item.product.gtin)).collect()
    }

    fn description(&self, index: usize, gtin: Gtin) -> Cow<'_, Description> {
        match self.items.get(index) {
            Some(item) => Cow::Borrowed(item),
            None => Cow::Owned(Description::new(gtin)),
        }
    }

    fn problems(&self) -> &[Problem] {
        &self.problems
    }
}
