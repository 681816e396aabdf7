//! Categories, attributes and dictionaries.

use markirovka_core::{Error, Result, Tnved, setters};
use markirovka_nk_protocol::or_none;

use super::{AttributeSpec, Brand, Category, Countries, ETag, Need, Tagged};
use crate::{Nkt, operations};

/// Which attributes to get. The default is all that the account can see.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AttributeQuery {
    /// Those of this category.
    pub category_id: Option<u64>,
    /// Those of this customs code.
    pub tnved: Option<Tnved>,
    /// Only those that a card needs this much. It needs one of the other filters.
    pub need: Option<Need>,
}

setters!(AttributeQuery { category_id: u64, tnved: Tnved, need: Need });

impl Nkt {
    /// The whole tree of categories, without its root (`categories`).
    ///
    /// The [product groups](Category::product_groups) have Kazakhstan's numbers: 1 tobacco, 2 dairy,
    /// 3 footwear, 4 alternative tobacco, 5 light industry, 6 alcohol, 7 beer.
    pub async fn categories(&self) -> Result<Vec<Category>> {
        or_none(self.protocol.read(self.protocol.request(operations::CATEGORIES)).await)
    }

    /// The [categories](Self::categories) with their mark, or `None` if that is still `known`.
    pub async fn categories_if_changed(
        &self,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Category>>>> {
        let request = self.protocol.request(operations::CATEGORIES);
        self.protocol.read_list_if_changed(request, known).await
    }

    /// The attributes that match (`attributes`). The manual gives the type `number` to texts too,
    /// so [`field_type`](AttributeSpec::field_type) does not prove that values are numeric.
    /// [`need`](AttributeSpec::need) comes only for a category: for a customs code, filter by it.
    pub async fn attributes(&self, query: &AttributeQuery) -> Result<Vec<AttributeSpec>> {
        let AttributeQuery { category_id, tnved, need } = query;
        if need.is_some() && category_id.is_none() && tnved.is_none() {
            let error = Error::invalid("the need of an attribute depends on a category or a code");
            return Err(self.protocol.refuse(&operations::ATTRIBUTES, error));
        }
        let request = (self.protocol.request(operations::ATTRIBUTES))
            .query_each("cat_id", category_id)
            .query_each("tnved", tnved)
            .query_each("attr_type", need);
        or_none(self.protocol.read(request).await)
    }

    /// The countries of production (`isocountry`, which is only named).
    pub async fn countries(&self) -> Result<Countries> {
        self.protocol.countries().await
    }

    /// Every trademark, in one reply (`brands`).
    pub async fn brands(&self) -> Result<Vec<Brand>> {
        or_none(self.protocol.read(self.protocol.request(operations::BRANDS)).await)
    }

    /// The [trademarks](Self::brands) with their mark, or `None` if that is still `known`.
    pub async fn brands_if_changed(
        &self,
        known: Option<&ETag>,
    ) -> Result<Option<Tagged<Vec<Brand>>>> {
        self.protocol.read_list_if_changed(self.protocol.request(operations::BRANDS), known).await
    }
}
