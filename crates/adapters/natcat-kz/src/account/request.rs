//! One of the account's requests, and what its status means.

use std::{collections::BTreeSet, sync::Arc};

use chrono::{DateTime, Utc};
use markirovka_core::{Gtin, Ntin, Result};

use crate::{
    Natcat,
    api::{CardType, RequestDetails, RequestId, RequestState, RequestStatus, RequestSummary},
    cache::age,
    config::codes,
    convert, error,
};

/// What a request waits for, or how it ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Draft,
    /// With a moderator. A status that is not known counts as this, so that nothing is written.
    Moderation,
    Revision,
    Decision,
    Approved,
    Published,
    /// It ended in a card that was already there.
    Linked,
    Cancelled,
    Rejected,
}

impl Phase {
    pub(crate) fn of(state: &RequestState) -> Self {
        match state.status {
            RequestStatus::New => Self::Draft,
            RequestStatus::UnderRevision if state.awaits_decision() => Self::Decision,
            RequestStatus::UnderRevision => Self::Revision,
            RequestStatus::ReadyToPublish => Self::Approved,
            RequestStatus::Completed => Self::Published,
            RequestStatus::ExistingProductSelected => Self::Linked,
            RequestStatus::Rejected if state.ntin.is_some() => Self::Linked,
            RequestStatus::Rejected => Self::Rejected,
            RequestStatus::Cancelled => Self::Cancelled,
            RequestStatus::OnModeration | RequestStatus::Accepted | RequestStatus::Unknown(_) => {
                Self::Moderation
            }
        }
    }

    /// Whether the request may still make or change a card as it stands.
    pub(crate) fn is_open(self) -> bool {
        !matches!(self, Self::Published | Self::Linked | Self::Cancelled | Self::Rejected)
    }

    /// Whether the catalog is working on the request, so that its content cannot change.
    pub(crate) fn is_locked(self) -> bool {
        matches!(self, Self::Moderation | Self::Approved)
    }
}

/// A request with its values and its state.
#[derive(Debug)]
pub(crate) struct OwnRequest {
    pub(crate) details: RequestDetails,
    pub(crate) state: RequestState,
    pub(crate) changed_at: Option<DateTime<Utc>>,
}

impl OwnRequest {
    pub(crate) fn id(&self) -> RequestId {
        self.details.id
    }

    pub(crate) fn gtin(&self) -> Option<Gtin> {
        convert::gtin_of(&self.details.attributes)
    }

    pub(crate) fn ntin(&self) -> Option<Ntin> {
        self.state.ntin
    }

    pub(crate) fn phase(&self) -> Phase {
        Phase::of(&self.state)
    }

    pub(crate) fn value(&self, code: &str) -> Option<String> {
        convert::value_of(&self.details.attributes, code)
    }

    /// Whether it is a draft that says just what `other` says. The catalog leaves a category that
    /// is out of use out of a copy.
    pub(crate) fn is_copy_of(&self, other: &Self) -> bool {
        let (own, others) = (&self.details, &other.details);
        let oktru = convert::oktru(&own.categories);
        self.phase() == Phase::Draft
            && self.values() == other.values()
            && (oktru.is_none() || oktru == convert::oktru(&others.categories))
            && own.images.files.len() == others.images.files.len()
            && own.documents.files.len() == others.documents.files.len()
    }

    fn values(&self) -> BTreeSet<(&str, String)> {
        let mut values = BTreeSet::new();
        for attribute in convert::leaves(&self.details.attributes) {
            if let Some(text) = attribute.text().filter(|_| attribute.code != codes::NTIN) {
                values.insert((attribute.code.as_str(), text));
            }
        }
        values
    }

    pub(crate) fn is_extended(&self) -> bool {
        let card_type = self.details.card_type.as_ref();
        self.details.is_extended || card_type.is_some_and(|kind| kind.code == CardType::Extended)
    }
}

impl Natcat {
    /// The request of `row`, or `None` if it has been deleted.
    pub(crate) async fn own_request(
        &self,
        row: &RequestSummary,
    ) -> Result<Option<Arc<OwnRequest>>> {
        if let Some(request) = self.cache.completed.get(&row.id, age::ANY) {
            return Ok(Some(request));
        }
        match error::optional(self.request_details(row.id).await)? {
            Some(details) => self.with_state(details, Some(row)).await,
            None => Ok(None),
        }
    }

    pub(super) async fn with_state(
        &self,
        details: RequestDetails,
        row: Option<&RequestSummary>,
    ) -> Result<Option<Arc<OwnRequest>>> {
        let Some(state) = error::optional(self.request_state(details.id).await)? else {
            return Ok(None);
        };
        let changed_at = row.and_then(RequestSummary::changed_at).max(details.updated_at);
        let request = Arc::new(OwnRequest { details, state, changed_at });
        // With a row from before its completion, the request's date would not be its last.
        let is_final = row.is_some_and(RequestSummary::is_completed)
            && request.phase() == Phase::Published
            && request.ntin().is_some();
        if is_final {
            self.cache.completed.put(request.id(), request.clone());
        }
        Ok(Some(request))
    }
}
