use futures::stream::BoxStream;
use markirovka_core::{Result, open_enum};
use markirovka_http::lenient::{option, or_none, value};
use serde::Deserialize;
use serde_json::json;

use super::{
    paging::{Filter, List, Page, Rows},
    value::FieldValue,
};
use crate::{Sfera, operations::*, wire};

impl Sfera {
    /// One page of the attributes that apply to a product or package, or with `None` of all that
    /// Sfera has (`metadata/getAttributes`).
    pub async fn get_attributes(
        &self,
        owner_id: Option<&str>,
        rows: Rows,
        filter: &[Filter],
    ) -> Result<Page<AttributeDefinition>> {
        List::new(GET_ATTRIBUTES, owner_id, filter).page(self, rows).await
    }

    /// All pages of [`get_attributes`](Self::get_attributes).
    pub fn stream_attributes(
        &self,
        owner_id: Option<&str>,
        filter: &[Filter],
    ) -> BoxStream<'static, Result<AttributeDefinition>> {
        List::new(GET_ATTRIBUTES, owner_id, filter)
            .stream(self, |item: &AttributeDefinition| item.row)
    }

    /// Gives a product or package the attribute with this [`AttributeDefinition::id`], and returns
    /// the new [`Attribute::id`] (`addAttribute`).
    pub async fn add_attribute(
        &self,
        owner_id: &str,
        definition_id: &str,
        value: Option<FieldValue>,
    ) -> Result<String> {
        let data = match value {
            Some(value) => json!({ "attr_id": definition_id, "attr_value": value }),
            None => json!({ "attr_id": definition_id }),
        };
        self.create(ADD_ATTRIBUTE.with(Some(owner_id), &data)?).await
    }

    /// Changes the value of the attribute with this [`Attribute::id`] (`updateAttribute`).
    pub async fn update_attribute(&self, id: &str, value: impl Into<FieldValue>) -> Result<()> {
        let data = json!({ "attr_value": value.into().to_string() });
        self.change(UPDATE_ATTRIBUTE.with(Some(id), &data)?).await
    }

    /// Sets or changes the value of the attribute with this [`Attribute::id`] (`setAttrValue`).
    pub async fn set_attr_value(&self, id: &str, value: impl Into<FieldValue>) -> Result<()> {
        let data = json!({ "value": value.into().to_string() });
        self.change(SET_ATTR_VALUE.with(Some(id), &data)?).await
    }

    /// Takes the attribute with this [`Attribute::id`] off its owner (`deleteAttribute`).
    pub async fn delete_attribute(&self, id: &str) -> Result<()> {
        self.change(DELETE_ATTRIBUTE.bare(Some(id))?).await
    }
}

open_enum! {
    /// The type of an attribute's value. The manual shows only the first two.
    pub enum AttributeType {
        /// Text.
        Text = "t_attr_str_value",
        /// A number.
        Number = "t_attr_number_value",
        /// A day.
        Date = "t_attr_date_value",
        /// Yes or no.
        Flag = "t_attr_bool_value",
    }
}

/// An attribute of one product or package, with its value.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Attribute {
    /// The id of this value, which is not that of its [`AttributeDefinition`].
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// The attribute's name.
    #[serde(rename = "display_name")]
    pub name: Option<String>,
    /// What it means, such as its GS1 name.
    pub description: Option<String>,
    /// The group that it is shown in.
    #[serde(rename = "group_name")]
    pub group: Option<String>,
    /// Its place on the form.
    #[serde(default, deserialize_with = "or_none")]
    pub order: Option<i32>,
    /// Whether the form shows it.
    #[serde(default, deserialize_with = "or_none")]
    pub visible: Option<bool>,
    /// The type of its value.
    #[serde(rename = "type")]
    pub value_type: Option<AttributeType>,
    /// Whether it is mandatory.
    #[serde(default, deserialize_with = "or_none")]
    pub required: Option<bool>,
    /// Whether the value must come from a list.
    #[serde(rename = "lov_only", default, deserialize_with = "or_none")]
    pub list_only: Option<bool>,
    /// Whether it takes several of the list's values, joined by `;`.
    #[serde(default, deserialize_with = "or_none")]
    pub multi_select: Option<bool>,
    /// The width of its input field.
    #[serde(default, deserialize_with = "or_none")]
    pub edit_width: Option<u32>,
    /// The section of the card, such as `main`.
    #[serde(rename = "kind", default, deserialize_with = "option")]
    pub section: Option<String>,
    /// The value as Sfera writes it. A number may have a decimal comma.
    #[serde(default, deserialize_with = "option")]
    pub value: Option<String>,
}

/// An attribute that products or packages can have.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct AttributeDefinition {
    /// Its place in the list.
    #[serde(rename = "rn", deserialize_with = "value")]
    pub row: u32,
    /// The id that [`Sfera::add_attribute`] takes.
    #[serde(deserialize_with = "value")]
    pub id: String,
    /// The attribute's name.
    #[serde(rename = "display_name")]
    pub name: Option<String>,
    /// What it means, such as its GS1 name.
    pub description: Option<String>,
    /// The group that it is shown in.
    #[serde(rename = "group_name")]
    pub group: Option<String>,
    /// Its place on the form.
    #[serde(default, deserialize_with = "or_none")]
    pub order: Option<i32>,
    /// Whether the form shows it.
    #[serde(default, deserialize_with = "or_none")]
    pub visible: Option<bool>,
    /// The type of its value.
    #[serde(rename = "type")]
    pub value_type: Option<AttributeType>,
    /// Whether it is mandatory.
    #[serde(default, deserialize_with = "or_none")]
    pub required: Option<bool>,
    /// Whether the value must come from a list.
    #[serde(rename = "lov_only", default, deserialize_with = "or_none")]
    pub list_only: Option<bool>,
    /// Sfera's internal type of that list's source.
    #[serde(rename = "lov_id_str", default, deserialize_with = "option")]
    pub list_source: Option<String>,
    /// The list's parameters. The manual gives no shape, so an object is kept as JSON.
    #[serde(rename = "lov_data", default, deserialize_with = "wire::any_text")]
    pub list_parameters: Option<String>,
    /// The width of its input field.
    #[serde(default, deserialize_with = "or_none")]
    pub edit_width: Option<u32>,
    /// The section of the card, such as `main`.
    #[serde(rename = "kind", default, deserialize_with = "option")]
    pub section: Option<String>,
    /// Whether a buyer may specify the value in an order.
    #[serde(rename = "order_opt", default, deserialize_with = "or_none")]
    pub order_option: Option<bool>,
    /// Whether it takes several of the list's values, joined by `;`.
    #[serde(default, deserialize_with = "or_none")]
    pub multi_select: Option<bool>,
    /// The template that it belongs to.
    #[serde(rename = "attrt_id", default, deserialize_with = "option")]
    pub template_id: Option<String>,
}
