//! The requests and replies of [`Natcat`](crate::Natcat)'s methods.
//!
//! "Request" here is the catalog's own word (заявка) for an application to make or change a card.
//! An extended card (расширенная карточка, `gov` on the wire) is one for state procurement.

mod attributes;
mod body;
mod cards;
mod common;
mod dictionaries;
mod duplicates;
mod files;
mod list;
mod requests;
mod status;

pub use attributes::{Attribute, AttributeType, DataType, ExtendedAttributes};
pub use body::{AttributeInput, RequestBody};
pub use cards::{Card, CardCode};
pub use common::{CardType, Category, Labelled, Named, Page, RequestId};
pub use dictionaries::{Dictionary, DictionaryItem};
pub use duplicates::{Decision, LookAlike};
pub use files::{DocumentFile, Documents, ImageFile, Images, Upload, UploadedFile};
pub use list::{ProductNames, RejectionReason, RequestSummary};
pub use requests::{EditDraft, RequestDetails};
pub use status::{
    ExtendedState, ExtendedStatus, NextAction, PhotoModeration, Remark, RequestState, RequestStatus,
};
