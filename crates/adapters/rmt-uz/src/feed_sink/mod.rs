//! `FeedSink` and its steps: category and template, draft, files, signature, moderation.

mod attachments;
mod check;
mod encode;
mod form;
mod progress;
mod receipt;
mod rules;
mod signing;
mod submit;

use markirovka_core::{
    Error, FeedCapabilities, FeedSink, Field, Problem, Product, Progress, Requirements, Result,
    Signer, Submission, Submitted, Tracked, async_trait,
};

use self::form::TemplateSource;
use crate::{
    Rmt,
    blame::forbid_if_about_account,
    config::guesses,
    convert::{CATEGORY, PACKAGE_TYPE, Slot},
};

#[async_trait]
impl FeedSink for Rmt {
    fn feed_capabilities(&self) -> FeedCapabilities {
        let mut capabilities = FeedCapabilities::default();
        capabilities.moderation = true;
        capabilities.signatures = vec![guesses::SIGNATURE];
        capabilities.selectors = vec![CATEGORY.id, PACKAGE_TYPE.id];
        capabilities
    }

    async fn requirements(&self, product: &Product) -> Result<Requirements> {
        let form = self.form_for(product, TemplateSource::Shared).await;
        Ok(form.map_err(forbid_if_about_account)?.requirements())
    }

    async fn check(&self, batch: &[Submission]) -> Result<Vec<Vec<Problem>>> {
        self.check_all(batch).await.map_err(forbid_if_about_account)
    }

    async fn submit(&self, batch: &[Submission]) -> Result<Vec<Submitted>> {
        match batch {
            [] => Ok(Vec::new()),
            [submission] => {
                Ok(vec![self.submit_one(submission).await.map_err(forbid_if_about_account)?])
            }
            _ => Err(Error::invalid("RMT takes one card at a time")),
        }
    }

    async fn progress(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        self.progress_of(items).await.map_err(forbid_if_about_account)
    }

    async fn sign(&self, items: &[Tracked], signer: &dyn Signer) -> Result<Vec<Vec<Problem>>> {
        self.sign_and_moderate(items, signer).await.map_err(forbid_if_about_account)
    }
}

/// Moves problems that name an attribute's code to the neutral field that it holds.
fn use_neutral_fields(problems: &mut [Problem], slots: &[Slot<'_>]) {
    for problem in problems {
        if let Some(Field::Attribute(code)) = &problem.field
            && let Some(slot) = slots.iter().find(|slot| slot.attribute.code == *code)
        {
            problem.field = Some(slot.field.clone());
        }
    }
}
