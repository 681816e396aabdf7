//! What a card waits for.

use std::collections::HashMap;

use markirovka_core::{Problem, Progress, Result, Stage, Tracked, ValueKind};

use super::{
    attachments::stored_files, form::TemplateSource, receipt::DraftReceipt, rules::is_localized,
};
use crate::{
    Rmt,
    api::{self, Card, CardStatus, Moderation, ModerationStatus},
    convert::slots,
    error,
    reference::russian,
};

impl Rmt {
    pub(super) async fn progress_of(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        let ids: Vec<_> =
            items.iter().filter_map(DraftReceipt::of).map(|receipt| receipt.id).collect();
        let known: HashMap<_, _> = match self.moderation_status(&ids).await {
            Ok(known) => known.into_iter().map(|state| (state.id.clone(), state)).collect(),
            // One card that is gone may fail the whole request. Each is then read on its own.
            Err(error) if error::is_refusal(&error) => HashMap::new(),
            Err(error) => return Err(error),
        };
        let reads = items.iter().map(|item| {
            let receipt = DraftReceipt::of(item);
            let state = receipt.as_ref().and_then(|receipt| known.get(&receipt.id));
            self.progress_of_one(item, receipt, state)
        });
        let mut progress = self.read_all(reads.collect()).await?;
        for problem in progress.iter_mut().flat_map(|progress| &mut progress.problems) {
            problem.message = self.pipeline.scrub(&problem.message);
        }
        Ok(progress)
    }

    async fn progress_of_one(
        &self,
        item: &Tracked,
        receipt: Option<DraftReceipt>,
        state: Option<&Moderation>,
    ) -> Result<Progress> {
        let rejected_version = receipt.as_ref().and_then(|receipt| receipt.rejected_version);
        if let Some(state) =
            state.filter(|state| rejected_version.is_none() || !state.is_rejected())
        {
            return Ok(of_moderation(state));
        }
        // By its id first: a new draft may not be in the list yet.
        let mut card = None;
        if let Some(receipt) = &receipt {
            card = self.card_if_any(&receipt.id).await?;
        }
        if card.is_none() {
            card = self.card_of(&item.gtin).await?;
        }
        let Some(card) = card else { return Ok(Progress::new(Stage::Absent)) };
        let is_complete = receipt.is_some_and(|receipt| receipt.id == card.id);
        let is_resubmitted = is_complete
            && rejected_version.is_some()
            && rejected_version == DraftReceipt::for_card(&card).rejected_version;
        Ok(if card.is_rejected() && !is_resubmitted {
            rejection(card.attributes())
        } else if card.status == CardStatus::Draft
            && !is_complete
            && self.may_lack_files(&card).await?
        {
            Progress::new(Stage::Draft)
        } else {
            of_status(&card.status, card.status_change_message.as_deref())
        })
    }

    /// Whether a draft with no receipt may have been left between its creation and its files. Once
    /// it is signed, no file can be added.
    async fn may_lack_files(&self, card: &Card) -> Result<bool> {
        let form = match self.form_of(card, TemplateSource::Fresh).await {
            // Report it as a draft: `submit` will then give the refusal for this card alone.
            Err(error) if error::is_refusal(&error) => return Ok(true),
            form => form?,
        };
        let mut takes_files = false;
        let mut has_files = false;
        for slot in form.slots() {
            let rule = form.rule(&slot);
            if rule.kind != ValueKind::File {
                continue;
            }
            let is_empty = stored_files(Some(card), &slot.attribute.code).is_empty();
            if is_empty && rule.required {
                return Ok(true);
            }
            takes_files = true;
            has_files |= !is_empty;
        }
        Ok(takes_files && !has_files)
    }
}

fn of_moderation(state: &Moderation) -> Progress {
    use ModerationStatus::{Created, InProgress};
    match (&state.status, &state.moderation_status) {
        (CardStatus::Draft, Some(Created | InProgress)) => Progress::new(Stage::Moderation),
        _ if state.is_rejected() => rejection(state.attributes.iter()),
        (status, _) => of_status(status, state.status_change_message.as_deref()),
    }
}

/// The progress of a complete card that is not rejected.
fn of_status(status: &CardStatus, message: Option<&str>) -> Progress {
    match status {
        CardStatus::Draft => Progress::new(Stage::Signature),
        CardStatus::OnModeration => Progress::new(Stage::Moderation),
        CardStatus::Published => Progress::new(Stage::Published),
        CardStatus::Blocked => {
            let reason = message.map(|message| format!(": {message}")).unwrap_or_default();
            Progress::rejected(vec![Problem::error(format!("the card is blocked{reason}"))])
        }
        CardStatus::Unknown(status) => {
            let mut progress = Progress::new(Stage::Processing);
            progress
                .problems
                .push(Problem::warning(format!("its status \"{status}\" is not known")));
            progress
        }
    }
}

/// The moderator's comments, each on its field.
fn rejection<'a>(attributes: impl Iterator<Item = &'a api::Attribute>) -> Progress {
    let mut problems = Vec::new();
    for slot in slots(attributes) {
        let is_translated = slot.attribute.kind().is_some_and(is_localized)
            || matches!(
                slot.attribute.value,
                Some(api::Value::Localized(_) | api::Value::LocalizedList(_))
            );
        for comment in &slot.attribute.comments {
            let text = russian(&comment.text).unwrap_or("the moderator rejected this value");
            let message = match comment.lang.as_ref().filter(|_| is_translated) {
                Some(language) => format!("{text} (in {language})"),
                None => text.to_owned(),
            };
            problems.push(Problem::error(message).field(slot.field.clone()));
        }
    }
    if problems.is_empty() {
        problems.push(Problem::error("the moderator rejected the card and left no comment"));
    }
    Progress::rejected(problems)
}
