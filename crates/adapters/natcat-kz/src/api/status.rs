//! Where a request stands, and why.

use markirovka_core::{Ntin, Result, open_enum};
use markirovka_http::{Request, lenient};
use serde::Deserialize;

use super::RequestId;
use crate::{Natcat, operations, wire};

impl Natcat {
    /// A request's status, with the moderator's remarks or the NTIN that it led to.
    pub async fn request_state(&self, id: RequestId) -> Result<RequestState> {
        self.pipeline.json(Request::new(operations::STATUS).segment(id)).await
    }
}

open_enum! {
    /// The status of a request.
    pub enum RequestStatus {
        /// A draft (Новая).
        New = "new",
        /// Waiting for a moderator (На модерации).
        OnModeration = "onModeration",
        /// A moderator has taken it (Принято в работу). It is not approved yet.
        Accepted = "accepted",
        /// Sent back to be mended, or for a decision on look-alikes (На доработке).
        UnderRevision = "underRevision",
        /// Refused for good (Отклонено). With an NTIN, because that very card exists.
        Rejected = "rejected",
        /// Withdrawn by its author (Отозвано).
        Cancelled = "cancelled",
        /// Approved (Готов к публикации).
        ReadyToPublish = "readyToPublish",
        /// Ended by choosing a look-alike (Выбран существующий товар).
        ExistingProductSelected = "existingProductSelected",
        /// Its card is published (Выполнено).
        Completed = "completed",
    }
}

open_enum! {
    /// The status of the extended part of a request, which has a moderation of its own.
    pub enum ExtendedStatus {
        /// A moderator has taken it.
        Accepted = "acceptedGz",
        /// Sent back to be mended.
        UnderRevision = "underRevisionGz",
        /// Refused.
        Rejected = "rejectedGz",
        /// Being published.
        Publishing = "publishingGz",
    }
}

/// A request's status with all that explains it.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct RequestState {
    /// The status.
    #[serde(rename = "code")]
    pub status: RequestStatus,
    /// Its text, in Russian or in English.
    #[serde(rename = "value", default, deserialize_with = "lenient::option")]
    pub label: Option<String>,
    /// The card that the request led to: its own, a chosen look-alike, or the one that it repeats.
    #[serde(rename = "ntinCode", default, deserialize_with = "wire::ntin")]
    pub ntin: Option<Ntin>,
    /// That card's page.
    #[serde(default, deserialize_with = "lenient::option")]
    pub product_url: Option<String>,
    /// The moderator's comment on the whole request.
    #[serde(default, deserialize_with = "lenient::option")]
    pub comment: Option<String>,
    /// The cause of the status, where no moderator gave it.
    #[serde(default, deserialize_with = "lenient::option")]
    pub reason: Option<String>,
    /// What the catalog waits for.
    pub next_action: Option<NextAction>,
    /// The moderator's remarks on single attributes.
    #[serde(rename = "revisionDetails", default, deserialize_with = "wire::list")]
    pub remarks: Vec<Remark>,
    /// What the automatic check found wrong with the photos.
    pub photo_moderation: Option<PhotoModeration>,
    /// The extended part, while it is being worked on.
    #[serde(rename = "gzStatus")]
    pub extended: Option<ExtendedState>,
}

impl RequestState {
    /// Whether the request waits for [`Natcat::decide`], and not for a correction.
    pub fn awaits_decision(&self) -> bool {
        self.status == RequestStatus::UnderRevision && self.next_action.is_some()
    }
}

/// The call that the catalog suggests next.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NextAction {
    /// What to do.
    #[serde(default, deserialize_with = "lenient::option")]
    pub description: Option<String>,
    /// The HTTP method.
    #[serde(default, deserialize_with = "lenient::option")]
    pub method: Option<String>,
    /// The path.
    #[serde(default, deserialize_with = "lenient::option")]
    pub endpoint: Option<String>,
}

/// A moderator's remark on one attribute.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Remark {
    /// The attribute's code.
    #[serde(default, deserialize_with = "lenient::option")]
    pub attribute_code: Option<String>,
    /// Its value in the request.
    #[serde(default, deserialize_with = "lenient::option")]
    pub value: Option<String>,
    /// What is wrong with it.
    #[serde(default, deserialize_with = "lenient::option")]
    pub comment: Option<String>,
}

/// The result of the automatic check of photos.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PhotoModeration {
    /// How good they are, in percent.
    #[serde(default, deserialize_with = "lenient::or_none")]
    pub score: Option<u32>,
    /// What is wrong with them.
    #[serde(default, deserialize_with = "lenient::option")]
    pub comment: Option<String>,
}

/// Where the extended part of a request stands.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ExtendedState {
    /// The status.
    #[serde(rename = "code")]
    pub status: ExtendedStatus,
    /// Its text.
    #[serde(rename = "value", default, deserialize_with = "lenient::option")]
    pub label: Option<String>,
    /// The moderator's comment on the whole part.
    #[serde(default, deserialize_with = "lenient::option")]
    pub comment: Option<String>,
    /// The moderator's remarks on single attributes.
    #[serde(rename = "revisionDetails", default, deserialize_with = "wire::list")]
    pub remarks: Vec<Remark>,
}
