//! The requests and replies of [`Rmt`](crate::Rmt)'s methods.
//!
//! The manual calls a card "описание товара". Wherever it gives a text by language, the field here
//! is a [`Translations`].

mod attribute;
mod cards;
mod categories;
mod common;
mod dictionaries;
mod files;
mod list;
mod moderation;
mod template;
mod value;

pub use attribute::{
    Attribute, AttributeGroup, AttributeType, Bound, Comment, Constraints, Legal, UsageMode,
};
pub use cards::{Card, CardQuery, NewCard, Scope, Source};
pub use categories::{Category, CategoryQuery, ProductGroup, TnvedEntry};
pub use common::{CardId, CardStatus, Named, PackageType, Translations};
pub use dictionaries::{Dictionary, DictionaryEntry, DictionaryQuery};
pub(crate) use files::media_type;
pub use files::{FileContent, FileName, FileResult, Upload};
pub(crate) use list::ListPosition;
pub use list::{CardFilter, CardPage, CardSummary};
pub use moderation::{Moderation, ModerationResult, ModerationStatus, SignedCard};
pub use template::{Template, TemplateQuery};
pub use value::{StoredFile, Value};

pub use crate::error::{Refusal, Violation};
