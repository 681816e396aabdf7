//! Making a request, changing it, and moving it on.

use chrono::{DateTime, Utc};
use markirovka_core::{Error, Ntin, Result};
use markirovka_http::{Operation, Request, lenient};
use serde::Deserialize;

use super::{
    Attribute, AttributeInput, CardType, Category, DocumentFile, Documents, ImageFile, Images,
    Labelled, RequestBody, RequestId, RequestStatus,
};
use crate::{Natcat, operations, wire};

impl Natcat {
    /// Makes a draft request. The catalog does not recognise a repeat, so after `OutcomeUnknown`
    /// look for the draft in [`requests`](Self::requests).
    pub async fn create_request(&self, body: &RequestBody) -> Result<RequestId> {
        #[derive(Deserialize)]
        struct Created {
            id: RequestId,
        }

        let request = with_body(Request::new(operations::CREATE_REQUEST), body)?;
        let Created { id } = self.pipeline.json(request).await?;
        Ok(id)
    }

    /// Replaces the whole content of a request that is new, under revision or cancelled.
    pub async fn update_request(&self, id: RequestId, body: &RequestBody) -> Result<()> {
        let request = with_body(Request::new(operations::UPDATE_REQUEST).segment(id), body)?;
        self.pipeline.send(request).await?;
        Ok(())
    }

    /// Makes a draft request to change the base card `ntin`, filled with what the card says now.
    pub async fn edit_card(&self, ntin: Ntin) -> Result<EditDraft> {
        self.pipeline.json(Request::new(operations::EDIT_PRODUCT).segment(ntin)).await
    }

    /// Deletes a request that is new.
    pub async fn delete_request(&self, id: RequestId) -> Result<()> {
        self.act_on(operations::DELETE_REQUEST, id).await
    }

    /// Has a request that is new or under revision checked in full, and sends it to a moderator.
    pub async fn send_to_moderation(&self, id: RequestId) -> Result<()> {
        self.act_on(operations::MODERATION, id).await
    }

    /// Withdraws a request that no moderator has taken yet.
    pub async fn cancel_request(&self, id: RequestId) -> Result<()> {
        self.act_on(operations::CANCEL, id).await
    }

    /// Publishes the card of a request that is ready for it.
    pub async fn publish_request(&self, id: RequestId) -> Result<()> {
        self.act_on(operations::PUBLISH, id).await
    }

    /// A request with all its values.
    pub async fn request_details(&self, id: RequestId) -> Result<RequestDetails> {
        self.pipeline.json(Request::new(operations::DETAILS).segment(id)).await
    }

    async fn act_on(&self, operation: Operation, id: RequestId) -> Result<()> {
        self.pipeline.send(Request::new(operation).segment(id)).await?;
        Ok(())
    }
}

fn with_body(request: Request, body: &RequestBody) -> Result<Request> {
    if body.oktru.trim().is_empty() {
        return Err(Error::invalid("a request needs its category (oktru)"));
    }
    Ok(request.json(body))
}

/// A request with all its values.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RequestDetails {
    /// Its number.
    pub id: RequestId,
    /// The number of its category.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub category_id: Option<u64>,
    /// Its category with all those above it.
    #[serde(rename = "categoryAncestors", default, deserialize_with = "wire::list")]
    pub categories: Vec<Category>,
    /// Where it stands.
    pub status: Labelled<RequestStatus>,
    /// Whether it is for a base or an extended card.
    #[serde(rename = "requestType")]
    pub card_type: Option<Labelled<CardType>>,
    /// Whether the card is published as soon as it is approved.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub auto_publication: bool,
    /// When it was made.
    #[serde(rename = "createdDate", default, deserialize_with = "wire::time")]
    pub created_at: Option<DateTime<Utc>>,
    /// When it last changed, where the catalog says.
    #[serde(rename = "updatedDate", default, deserialize_with = "wire::time")]
    pub updated_at: Option<DateTime<Utc>>,
    /// Its attributes with their values.
    #[serde(default, deserialize_with = "wire::list")]
    pub attributes: Vec<Attribute>,
    /// Its photos.
    #[serde(rename = "imageData", default, deserialize_with = "lenient::or_default")]
    pub images: Images,
    /// Its documents.
    #[serde(default, deserialize_with = "lenient::or_default")]
    pub documents: Documents,
    /// Whether it is for an extended card.
    #[serde(rename = "isGov", default, deserialize_with = "lenient::flag")]
    pub is_extended: bool,
}

/// A new draft request to change a card.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct EditDraft {
    /// The request's number.
    #[serde(rename = "productRequestId")]
    pub id: RequestId,
    /// The category. An old card may have none that is still in use.
    #[serde(default, deserialize_with = "lenient::option")]
    pub oktru: Option<String>,
    /// Whether it is for an extended card.
    #[serde(rename = "isGov", default, deserialize_with = "lenient::flag")]
    pub is_extended: bool,
    /// Whether the change is published as soon as it is approved.
    #[serde(default, deserialize_with = "lenient::flag")]
    pub auto_publication: bool,
    /// The card's attributes. `ntin`, `name_ru`, `name_kk` and `tnved` cannot be changed.
    #[serde(default, deserialize_with = "wire::list")]
    pub attributes: Vec<AttributeInput>,
    /// The attributes that every extended card has.
    #[serde(rename = "mainExtendedAttributes", default, deserialize_with = "wire::list")]
    pub main_extended: Vec<AttributeInput>,
    /// The attributes that an extended card has in this category.
    #[serde(rename = "additionalExtendedAttributes", default, deserialize_with = "wire::list")]
    pub additional_extended: Vec<AttributeInput>,
    /// An extended card's attributes of the user's own.
    #[serde(rename = "customExtendedAttributes", default, deserialize_with = "wire::list")]
    pub custom_extended: Vec<AttributeInput>,
    /// The card's photos.
    #[serde(rename = "imageFiles", default, deserialize_with = "wire::list")]
    pub images: Vec<ImageFile>,
    /// The card's documents.
    #[serde(default, deserialize_with = "wire::list")]
    pub documents: Vec<DocumentFile>,
}

impl EditDraft {
    /// The draft's content, to change and give to [`Natcat::update_request`]. Attributes that have
    /// no value are left out.
    pub fn into_body(self) -> RequestBody {
        RequestBody {
            oktru: self.oktru.unwrap_or_default(),
            ntin: None,
            auto_publication: self.auto_publication,
            is_extended: self.is_extended,
            attributes: filled(self.attributes),
            main_extended: self.main_extended,
            additional_extended: self.additional_extended,
            custom_extended: self.custom_extended,
            images: self.images,
            documents: self.documents,
        }
    }
}

fn filled(inputs: Vec<AttributeInput>) -> Vec<AttributeInput> {
    let mut kept = Vec::new();
    for mut input in inputs {
        input.parts = filled(input.parts);
        if input.value.is_some() || !input.parts.is_empty() {
            kept.push(input);
        }
    }
    kept
}
