//! The writes of one submission.

use std::{sync::Arc, time::Duration};

use markirovka_core::{Error, ErrorKind, Ntin, Product, Result, Submitted};

use super::{
    body::{Wanted, of_request},
    plan::{Plan, Write, without_files},
    receipt::Ticket,
    russian_name,
};
use crate::{
    Natcat,
    account::{OwnRequest, Phase, Standing},
    api::{Decision, RequestBody, RequestId},
    cache::age,
    error,
};

/// How many times a step is tried while its reply is lost and the status shows that it was not made.
const ATTEMPTS: u32 = 3;

/// A call that moves a request to its next status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Step {
    Moderate,
    Decide(Decision),
    Publish,
}

impl Natcat {
    /// What the catalog holds decides what is written, and the caller's copy of the card does not:
    /// a creation that finds a request for its GTIN goes on with that request.
    pub(super) async fn submit_one(&self, product: &Product) -> Result<Submitted> {
        let standing = self.standing_of(product, age::RECENT).await?;
        let plan = match self.plan(product, &standing).await? {
            Ok(plan) => plan,
            Err(problems) => return Ok(Submitted::Refused(problems)),
        };
        let definitions = self.definitions().await?;
        let wanted = match Wanted::new(product, &definitions) {
            Ok(wanted) => wanted,
            Err(problems) => return Ok(Submitted::Refused(problems)),
        };
        match self.carry_out(product, &wanted, plan).await {
            Ok(ticket) => Ok(Submitted::Accepted(ticket.receipt())),
            Err(error) if !error::is_refusal(&error) => Err(error),
            Err(error) if error.problems().is_empty() => {
                Ok(Submitted::Refused(vec![wanted.problem_of(error.message())]))
            }
            Err(error) => Ok(Submitted::Refused(error.problems().to_vec())),
        }
    }

    async fn standing_of(&self, product: &Product, max_age: Duration) -> Result<Standing> {
        let name = russian_name(product);
        let mut standings = self.standings(&[product.gtin], name.as_slice(), max_age).await?;
        Ok(standings.remove(&product.gtin).unwrap_or_else(|| Standing::empty(product.gtin)))
    }

    async fn carry_out(
        &self,
        product: &Product,
        wanted: &Wanted<'_>,
        plan: Plan,
    ) -> Result<Ticket> {
        let ticket = match plan.write {
            Write::Keep(ticket) => ticket,
            Write::Create(body) => self.create(product, &body).await?,
            Write::Edit { ntin, oktru } => self.edit(product, ntin, oktru, wanted).await?,
            Write::Update(ticket, body) => {
                self.update_request(ticket.id, &body).await?;
                // Whether an update revives a cancelled request is not documented.
                if !ticket.is_edit && self.phase(ticket.id).await? == Phase::Cancelled {
                    self.create(product, &without_files(body)).await?
                } else {
                    ticket
                }
            }
        };
        self.send_on(ticket.id, plan.answer).await.map_err(after_writing)?;
        Ok(ticket)
    }

    async fn create(&self, product: &Product, body: &RequestBody) -> Result<Ticket> {
        let id = match self.cache.list.keep_if_ok((), self.create_request(body)).await {
            Ok(id) => id,
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                self.find_lost_request(product).await.ok_or(error)?.id()
            }
            Err(error) => return Err(error),
        };
        self.cache.latest.put(product.gtin, id);
        Ok(Ticket { id, is_edit: false })
    }

    /// The request whose creation went unanswered, if the list shows it already. The GTIN had no
    /// open request before, so an open one is that.
    async fn find_lost_request(&self, product: &Product) -> Option<Arc<OwnRequest>> {
        let standing = self.standing_of(product, age::NOW).await;
        // This list may be from before the request shows, so it must not serve the next attempt.
        self.cache.list.remove(&());
        standing.ok()?.request.filter(|request| request.phase().is_open())
    }

    /// The catalog fills the draft from the card itself, so nothing that it holds is lost.
    async fn edit(
        &self,
        product: &Product,
        ntin: Ntin,
        oktru: String,
        wanted: &Wanted<'_>,
    ) -> Result<Ticket> {
        let (id, mut body) = match self.cache.list.keep_if_ok((), self.edit_card(ntin)).await {
            Ok(draft) => (draft.id, draft.into_body()),
            Err(error) if error.kind() == ErrorKind::OutcomeUnknown => {
                let draft = self.find_lost_request(product).await.ok_or(error)?;
                (draft.id(), of_request(&draft.details))
            }
            Err(error) => return Err(error),
        };
        self.cache.latest.put(product.gtin, id);
        if body.oktru.is_empty() {
            body.oktru = oktru;
        }
        wanted.apply(&mut body);
        self.update_request(id, &body).await.map_err(after_writing)?;
        Ok(Ticket { id, is_edit: true })
    }

    /// Takes the request as far as it goes. The status is read first, because the search for
    /// look-alikes may run as soon as a request is saved, and moderation would pass over it.
    async fn send_on(&self, id: RequestId, answer: Option<Decision>) -> Result<()> {
        let mut taken = Vec::new();
        loop {
            let phase = self.phase(id).await?;
            let step = match (phase, answer) {
                (Phase::Draft, _) => Step::Moderate,
                // After a step, this is the moderator's verdict on the values just sent.
                (Phase::Revision, _) if taken.is_empty() => Step::Moderate,
                (Phase::Decision, Some(answer)) => Step::Decide(answer),
                (Phase::Approved, _) => Step::Publish,
                _ => return Ok(()),
            };
            if taken.contains(&step) {
                return Ok(());
            }
            if step == Step::Publish && self.request_details(id).await?.auto_publication {
                return Ok(());
            }
            if let Step::Decide(Decision::UseExisting(ntin)) = step
                && let Some(problem) = self.check_choice(id, ntin).await?
            {
                return Err(Error::invalid("the answer cannot be used").with_problems([problem]));
            }
            self.take_step(id, step, phase).await?;
            taken.push(step);
        }
    }

    /// After an error the status tells whether the request has moved on all the same. A step that
    /// is repeated too late is only refused, so repeating one cannot double anything.
    async fn take_step(&self, id: RequestId, step: Step, before: Phase) -> Result<()> {
        let mut attempt = 1;
        loop {
            let sent = match step {
                Step::Moderate => self.send_to_moderation(id).await,
                Step::Decide(decision) => self.decide(id, decision).await,
                Step::Publish => self.publish_request(id).await,
            };
            let Err(error) = sent else { return Ok(()) };
            let is_lost = error.kind() == ErrorKind::OutcomeUnknown;
            if !is_lost && !error::is_refusal(&error) {
                return Err(error);
            }
            if self.phase(id).await? != before {
                return Ok(());
            }
            if !is_lost || attempt == ATTEMPTS {
                return Err(error);
            }
            attempt += 1;
        }
    }

    async fn phase(&self, id: RequestId) -> Result<Phase> {
        Ok(Phase::of(&self.request_state(id).await?))
    }
}

/// The request exists by now, and the list may not show it yet. `OutcomeUnknown` makes the caller
/// wait for that before it submits again. A request that is not found may be only late too.
fn after_writing(error: Error) -> Error {
    if error::is_refusal(&error) && error.kind() != ErrorKind::NotFound {
        return error;
    }
    error.with_kind(ErrorKind::OutcomeUnknown)
}
