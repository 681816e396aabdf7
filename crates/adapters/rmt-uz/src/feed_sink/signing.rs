//! Signing drafts and sending them to the moderator.

use markirovka_core::{Error, ErrorKind, Problem, Result, Signer, SignerExt, Tracked};

use super::{receipt::DraftReceipt, use_neutral_fields};
use crate::{
    Rmt,
    api::{CardId, Refusal, SignedCard},
    config::{SYSTEM, guesses},
    convert::slots,
    error, operations,
};

/// A draft with the bytes to sign, or why there are none.
type Document = Result<(CardId, Vec<u8>), Vec<Problem>>;

impl Rmt {
    pub(super) async fn sign_and_moderate(
        &self,
        items: &[Tracked],
        signer: &dyn Signer,
    ) -> Result<Vec<Vec<Problem>>> {
        signer.capabilities().choose(&[guesses::SIGNATURE])?;
        let documents =
            self.read_all(items.iter().map(|item| self.document(item)).collect()).await?;
        let texts: Vec<_> = documents.iter().flatten().map(|(_, bytes)| bytes.as_slice()).collect();
        let signatures = signer.sign_all(guesses::SIGNATURE, &texts).await?;
        let signed: Vec<_> = (documents.iter().flatten().zip(signatures))
            .map(|((id, _), signature)| SignedCard::new(id.clone(), &signature))
            .collect();
        let mut answers = Vec::new();
        for batch in signed.chunks(guesses::MODERATION_BATCH) {
            answers.extend(self.send_batch(batch).await?);
        }
        let mut answers = answers.into_iter();
        let outcome = |document: Document| match document {
            Ok(_) => answers.next().unwrap_or_default(),
            Err(problems) => problems,
        };
        Ok(documents.into_iter().map(outcome).collect())
    }

    async fn document(&self, item: &Tracked) -> Result<Document> {
        if let Some(DraftReceipt { id, .. }) = DraftReceipt::of(item) {
            match self.document_of(id).await {
                // The draft was deleted in the cabinet, and perhaps made again.
                Err(error) if error::is_absence(&error) => {}
                document => return document,
            }
        }
        match self.card_of(&item.gtin).await? {
            Some(card) => self.document_of(card.id).await,
            None => Ok(Err(vec![Problem::error("RMT has no card of this GTIN")])),
        }
    }

    async fn document_of(&self, id: CardId) -> Result<Document> {
        match self.sign_data(&id).await {
            Ok(bytes) => Ok(Ok((id, bytes))),
            Err(error) if error::is_refusal(&error) && !error::is_absence(&error) => {
                Ok(Err(error::problems(&error)))
            }
            Err(error) => Err(error),
        }
    }

    /// A batch that is refused as a whole is sent again card by card, to find the one at fault.
    async fn send_batch(&self, batch: &[SignedCard]) -> Result<Vec<Vec<Problem>>> {
        match self.moderate_batch(batch).await {
            Err(error) if error::is_refusal(&error) && batch.len() == 1 => {
                return Ok(vec![error::problems(&error)]);
            }
            Err(error) if error::is_refusal(&error) => {}
            answers => return answers,
        }
        let mut answers = Vec::new();
        for card in batch.chunks(1) {
            answers.extend(Box::pin(self.send_batch(card)).await?);
        }
        Ok(answers)
    }

    async fn moderate_batch(&self, batch: &[SignedCard]) -> Result<Vec<Vec<Problem>>> {
        let results = self.moderate(batch).await?;
        let mut answers = Vec::new();
        for SignedCard { id, .. } in batch {
            let result = results.iter().find(|result| result.id == *id).ok_or_else(|| {
                Error::new(ErrorKind::OutcomeUnknown, format!("the reply leaves out the card {id}"))
                    .with_origin(SYSTEM, operations::MODERATE.name)
            })?;
            let mut problems: Vec<_> = result.errors.iter().flat_map(problems).collect();
            // If the card cannot be read, the problems keep RMT's attribute codes.
            if problems.iter().any(|problem| problem.field.is_some())
                && let Ok(card) = self.whole_card(id).await
            {
                use_neutral_fields(&mut problems, &slots(card.attributes()));
            }
            answers.push(problems);
        }
        Ok(answers)
    }
}

fn problems(refusal: &Refusal) -> Vec<Problem> {
    match refusal.violations.as_slice() {
        [] => {
            vec![Problem::error(refusal.description.as_deref().unwrap_or("the card was refused"))]
        }
        violations => violations.iter().map(error::problem).collect(),
    }
}
