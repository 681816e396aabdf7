//! A request (заявка) to make or change a card.

use std::{collections::BTreeSet, time::Duration};

use chrono::{DateTime, Utc};
use markirovka_core::Ntin;
use serde::{Deserialize, Serialize};

use super::{content::Content, refusal::Refusal};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Status {
    New,
    OnModeration,
    Accepted,
    UnderRevision,
    /// Under revision too, on the wire.
    AwaitingDecision,
    Rejected,
    Cancelled,
    ReadyToPublish,
    ExistingProductSelected,
    Completed,
}

impl Status {
    /// Those in which the content and the files can change.
    pub(super) const EDITABLE: [Self; 4] =
        [Self::New, Self::UnderRevision, Self::AwaitingDecision, Self::Cancelled];

    pub(super) fn code(self) -> &'static str {
        self.words().0
    }

    pub(super) fn label(self) -> &'static str {
        self.words().1
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::New => ("new", "Новая"),
            Self::OnModeration => ("onModeration", "На модерации"),
            Self::Accepted => ("accepted", "Принято в работу"),
            Self::UnderRevision => ("underRevision", "На доработке"),
            Self::AwaitingDecision => ("underRevision", "Returned for revision"),
            Self::Rejected => ("rejected", "Отклонено"),
            Self::Cancelled => ("cancelled", "Отозвано"),
            Self::ReadyToPublish => ("readyToPublish", "Готов к публикации"),
            Self::ExistingProductSelected => {
                ("existingProductSelected", "Выбран существующий товар")
            }
            Self::Completed => ("completed", "Выполнено"),
        }
    }
}

/// A moderator's words on one attribute.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Remark {
    pub(super) attribute: String,
    pub(super) text: String,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct ProductRequest {
    pub(super) id: u64,
    pub(super) content: Content,
    pub(super) auto_publication: bool,
    pub(super) status: Status,
    /// The card that it changes.
    pub(super) edits: Option<Ntin>,
    /// The card that it led to.
    pub(super) result: Option<Ntin>,
    pub(super) comment: Option<String>,
    pub(super) remarks: Vec<Remark>,
    /// `None` until the search for them has run.
    pub(super) look_alikes: Option<Vec<Ntin>>,
    /// Its author has said that no look-alike is this product.
    pub(super) is_declared_new: bool,
    pub(super) uploaded: BTreeSet<String>,
    pub(super) created_at: DateTime<Utc>,
    pub(super) updated_at: Option<DateTime<Utc>>,
    /// How long after its creation it stays out of the list.
    pub(super) list_lag: Duration,
}

impl ProductRequest {
    pub(super) fn draft(id: u64, content: Content, now: DateTime<Utc>) -> Self {
        Self {
            id,
            uploaded: content.file_names(),
            content,
            auto_publication: false,
            status: Status::New,
            edits: None,
            result: None,
            comment: None,
            remarks: Vec::new(),
            look_alikes: None,
            is_declared_new: false,
            created_at: now,
            updated_at: None,
            list_lag: Duration::ZERO,
        }
    }

    pub(super) fn changed_at(&self) -> DateTime<Utc> {
        self.updated_at.unwrap_or(self.created_at)
    }

    pub(super) fn move_to(&mut self, status: Status, now: DateTime<Utc>) {
        self.status = status;
        self.updated_at = Some(now);
    }

    /// Refuses a call that needs one of the statuses `allowed`.
    pub(super) fn must_be_in(&self, allowed: &[Status]) -> Result<(), Refusal> {
        if allowed.contains(&self.status) {
            return Ok(());
        }
        Err(Refusal::business(format!("Действие недоступно в статусе {}", self.status.code())))
    }
}
