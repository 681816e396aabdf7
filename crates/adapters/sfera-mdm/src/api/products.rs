use chrono::NaiveDate;
use futures::stream::BoxStream;
use markirovka_core::{Error, ErrorKind, Gtin, Result, setters};
use markirovka_http::{
    Reply,
    lenient::{option, or_default, or_none, value},
};
use serde::{Deserialize, Serialize};
use serde_with::skip_serializing_none;

use super::{
    attributes::Attribute,
    files::File,
    packages::Package,
    paging::{Filter, List, Page, Rows},
};
use crate::{Sfera, convert::card::Card, operations::*, wire};

impl Sfera {
    /// One page of products (`getProducts`). Filters name attributes, such as `GTIN`.
    pub async fn get_products(&self, rows: Rows, filter: &[Filter]) -> Result<Page<ProductRow>> {
        List::new(GET_PRODUCTS, None, filter).page(self, rows).await
    }

    /// All pages of [`get_products`](Self::get_products).
    pub fn stream_products(&self, filter: &[Filter]) -> BoxStream<'static, Result<ProductRow>> {
        List::new(GET_PRODUCTS, None, filter).stream(self, |item: &ProductRow| item.row)
    }

    /// A product with its attributes, packages and files (`getProduct`).
    pub async fn get_product(&self, id: &str) -> Result<ProductDetails> {
        product_details(&self.pipeline.send(GET_PRODUCT.bare(Some(id))?).await?)
    }

    /// The same, with the text that [`ProductDetails`] has no place for.
    pub(crate) async fn read_card(&self, id: &str) -> Result<Card> {
        #[derive(Deserialize)]
        struct Found {
            data: DayAsText,
        }
        #[derive(Deserialize)]
        struct DayAsText {
            #[serde(default, deserialize_with = "or_none")]
            prod_date_start: Option<String>,
        }
        let reply = self.pipeline.send(GET_PRODUCT.bare(Some(id))?).await?;
        let details = product_details(&reply)?;
        let unreadable_day = match details.on_sale_from {
            Some(_) => None,
            None => reply.json::<Found>()?.data.prod_date_start,
        };
        Ok(Card { details, unreadable_day })
    }

    /// Makes a product and gives its id (`addProduct`). Its GTIN is an attribute, added afterwards.
    pub async fn add_product(&self, product: &NewProduct) -> Result<String> {
        self.create(ADD_PRODUCT.with(None, product)?).await
    }

    /// Changes a product's own fields (`updateProduct`).
    pub async fn update_product(&self, id: &str, changes: &ProductChanges) -> Result<()> {
        self.change(UPDATE_PRODUCT.with(Some(id), changes)?).await
    }

    /// Deletes a product (`deleteProduct`).
    pub async fn delete_product(&self, id: &str) -> Result<()> {
        self.change(DELETE_PRODUCT.bare(Some(id))?).await
    }
}

fn product_details(reply: &Reply) -> Result<ProductDetails> {
    /// The manual's example can be read with packages and files inside `data` or beside it.
    #[derive(Deserialize)]
    struct Found {
        data: ProductDetails,
        #[serde(default, deserialize_with = "or_default")]
        packages: Vec<Package>,
        #[serde(default, deserialize_with = "or_default")]
        files: Vec<File>,
    }
    let Found { mut data, packages, files } = reply.json()?;
    if data.name.is_none() && data.attributes.is_empty() {
        return Err(reply.fault(Error::new(ErrorKind::Decode, "the reply holds no product")));
    }
    if data.packages.is_empty() {
        data.packages = packages;
    }
    if data.files.is_empty() {
        data.files = files;
    }
    Ok(data)
}

/// A product in a list or in a personal catalog.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct ProductRow {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The product's id.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// Its name.
    pub name: Option<String>,
    /// Whether it is a draft (черновик).
    #[serde(default, deserialize_with = "or_none")]
    pub draft: Option<bool>,
    /// The day of publication.
    #[serde(rename = "date", default, deserialize_with = "wire::day")]
    pub published_on: Option<NaiveDate>,
    /// Its GTIN.
    #[serde(default, deserialize_with = "or_none")]
    pub gtin: Option<Gtin>,
    /// The supplier's GLN.
    #[serde(default, deserialize_with = "option")]
    pub supplier_gln: Option<String>,
    /// The supplier's name.
    pub supplier_name: Option<String>,
}

/// All that Sfera holds of one product.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct ProductDetails {
    /// Its category in Sfera's own classifier.
    #[serde(rename = "prod_category_id", default, deserialize_with = "option")]
    pub category_id: Option<String>,
    /// Its name.
    #[serde(rename = "prod_name")]
    pub name: Option<String>,
    /// Its description.
    #[serde(rename = "prod_description")]
    pub description: Option<String>,
    /// A link to its documentation.
    #[serde(rename = "prod_doc_link")]
    pub documentation_url: Option<String>,
    /// Whether it is a draft (черновик).
    #[serde(rename = "prod_is_draft", default, deserialize_with = "or_none")]
    pub draft: Option<bool>,
    /// The first day of sales.
    #[serde(rename = "prod_date_start", default, deserialize_with = "wire::day")]
    pub on_sale_from: Option<NaiveDate>,
    /// The attributes of the consumer unit, `GTIN` among them.
    #[serde(rename = "attrs", default, deserialize_with = "or_default")]
    pub attributes: Vec<Attribute>,
    /// Its group and transport packages.
    #[serde(default, deserialize_with = "or_default")]
    pub packages: Vec<Package>,
    /// Its photos, documents and 3D models.
    #[serde(default, deserialize_with = "or_default")]
    pub files: Vec<File>,
}

/// A product to make.
#[skip_serializing_none]
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct NewProduct {
    /// Its name.
    #[serde(rename = "prod_name")]
    pub name: String,
    /// Its description.
    #[serde(rename = "prod_description")]
    pub description: Option<String>,
    /// A link to its documentation.
    #[serde(rename = "prod_doc_link")]
    pub documentation_url: Option<String>,
    /// Whether it is a draft (черновик).
    #[serde(rename = "prod_is_draft", serialize_with = "wire::write_flag")]
    pub draft: bool,
    /// The first day of sales.
    #[serde(rename = "prod_date_start", serialize_with = "wire::write_day")]
    pub on_sale_from: Option<NaiveDate>,
}

impl NewProduct {
    /// Takes what the service requires.
    pub fn new(name: impl Into<String>, draft: bool) -> Self {
        Self {
            name: name.into(),
            description: None,
            documentation_url: None,
            draft,
            on_sale_from: None,
        }
    }
}

setters!(NewProduct {
    description: impl Into<String>,
    documentation_url: impl Into<String>,
    on_sale_from: NaiveDate,
});

/// Changes to a product. A field that is `None` stays as it is.
#[skip_serializing_none]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ProductChanges {
    /// Its name.
    #[serde(rename = "prod_name")]
    pub name: Option<String>,
    /// Its description.
    #[serde(rename = "prod_description")]
    pub description: Option<String>,
    /// A link to its documentation.
    #[serde(rename = "prod_doc_link")]
    pub documentation_url: Option<String>,
    /// Whether it is a draft (черновик).
    #[serde(rename = "prod_is_draft", serialize_with = "wire::write_flag")]
    pub draft: Option<bool>,
    /// The first day of sales.
    #[serde(rename = "prod_date_start", serialize_with = "wire::write_day")]
    pub on_sale_from: Option<NaiveDate>,
}

setters!(ProductChanges {
    name: impl Into<String>,
    description: impl Into<String>,
    documentation_url: impl Into<String>,
    draft: bool,
    on_sale_from: NaiveDate,
});
