//! A request's status as the neutral progress.

use markirovka_core::{Field, Problem, Progress, Result, Stage, Tracked};

use super::{body::on_attribute, plan::CONTINUE, receipt::Ticket};
use crate::{
    Natcat,
    account::{Phase, Standing},
    api::{LookAlike, RequestId, RequestState, RequestStatus},
    cache::age,
    config::{SYSTEM, codes},
    error,
};

impl Natcat {
    pub(super) async fn progress_of(&self, items: &[Tracked]) -> Result<Vec<Progress>> {
        let by_receipt = self.all(items.iter().map(|item| self.by_receipt(item)).collect()).await?;
        let unanswered = items.iter().zip(&by_receipt).filter(|(_, progress)| progress.is_none());
        let gtins: Vec<_> = unanswered.map(|(item, _)| item.gtin).collect();
        let standings = self.standings(&gtins, &[], age::NOW).await?;

        let mut all = Vec::new();
        for (item, progress) in items.iter().zip(by_receipt) {
            all.push(match (progress, standings.get(&item.gtin)) {
                (Some(progress), _) => progress,
                (None, Some(standing)) => self.by_standing(standing).await?,
                (None, None) => Progress::new(Stage::Absent),
            });
        }
        Ok(all)
    }

    /// `None` if there is no receipt, or its request has been deleted.
    async fn by_receipt(&self, item: &Tracked) -> Result<Option<Progress>> {
        let Some(ticket) = item.receipt.as_ref().and_then(Ticket::read) else { return Ok(None) };
        let Some(state) = error::optional(self.request_state(ticket.id).await)? else {
            return Ok(None);
        };
        // The next look at this GTIN then finds the request, even if the list does not show it yet.
        if self.cache.latest.get(&item.gtin, age::ANY) < Some(ticket.id) {
            self.cache.latest.put(item.gtin, ticket.id);
        }
        self.by_state(ticket, &state).await.map(Some)
    }

    async fn by_standing(&self, standing: &Standing) -> Result<Progress> {
        let mut progress = match (standing.active_request(), &standing.own_card) {
            (Some(request), card) => {
                let ticket = Ticket { id: request.id(), is_edit: card.is_some() };
                self.by_state(ticket, &request.state).await?
            }
            (None, Some(_)) => Progress::new(Stage::Published),
            (None, None) => Progress::new(Stage::Absent),
        };
        if let Some(card) = &standing.own_card {
            progress.ntin = card.ntin();
        }
        Ok(progress)
    }

    async fn by_state(&self, ticket: Ticket, state: &RequestState) -> Result<Progress> {
        let id = ticket.id;
        let (stage, mut problems) = match Phase::of(state) {
            Phase::Draft => (Stage::Draft, Vec::new()),
            Phase::Moderation => (Stage::Moderation, unknown_status(id, state)),
            Phase::Decision => (Stage::Decision, self.question(id).await?),
            // Without `autoPublication`, it takes another submission to publish it.
            Phase::Approved if self.request_details(id).await?.auto_publication => {
                (Stage::Processing, Vec::new())
            }
            Phase::Approved => (Stage::Draft, Vec::new()),
            Phase::Published if state.ntin.is_none() => {
                let message =
                    format!("request {id} is completed, but the catalog gives no valid NTIN");
                (Stage::Published, vec![Problem::warning(message)])
            }
            Phase::Published => (Stage::Published, Vec::new()),
            Phase::Linked if !ticket.is_edit => (Stage::Published, vec![no_new_card(state)]),
            Phase::Cancelled => {
                (Stage::Rejected, vec![Problem::error(format!("request {id} was withdrawn"))])
            }
            Phase::Revision | Phase::Rejected | Phase::Linked => (Stage::Rejected, reasons(state)),
        };
        for problem in &mut problems {
            problem.message = self.pipeline.scrub(&problem.message);
        }
        let mut progress = Progress::new(stage);
        progress.problems = problems;
        progress.ntin = state.ntin;
        Ok(progress)
    }

    /// Warnings that say how to answer, and list the look-alikes.
    async fn question(&self, id: RequestId) -> Result<Vec<Problem>> {
        let look_alikes = error::optional(self.look_alikes(id).await)?.unwrap_or_default();
        let how_to_answer = format!(
            "the catalog has cards that look like this product; in the column {SYSTEM}:{}, put \
             \"{CONTINUE}\" to make a new card, or the NTIN of the card to use, and publish again",
            codes::DUPLICATE
        );
        let messages = [how_to_answer].into_iter().chain(look_alikes.iter().map(describe));
        Ok(messages.map(|text| on_attribute(Problem::warning(text), codes::DUPLICATE)).collect())
    }
}

fn describe(card: &LookAlike) -> String {
    let facts = [
        card.ntin.map(|ntin| format!("NTIN {ntin}")),
        card.name.as_ref().map(|name| format!("\"{name}\"")),
        card.brand.as_ref().map(|brand| format!("brand {brand}")),
        card.gtin.as_ref().map(|gtin| format!("GTIN {gtin}")),
        card.similarity.map(|percent| format!("{}% alike", percent.round_dp(1).normalize())),
    ];
    format!("look-alike: {}", facts.into_iter().flatten().collect::<Vec<_>>().join(", "))
}

fn unknown_status(id: RequestId, state: &RequestState) -> Vec<Problem> {
    let RequestStatus::Unknown(word) = &state.status else { return Vec::new() };
    vec![Problem::warning(format!("request {id} has the unknown status \"{word}\""))]
}

fn no_new_card(state: &RequestState) -> Problem {
    let card = state.ntin.map_or("a card".to_owned(), |ntin| format!("the card with NTIN {ntin}"));
    Problem::warning(format!(
        "no new card was made: the product uses {card}, which was there before"
    ))
}

/// All that the moderator and the automatic checks said, each on its field.
fn reasons(state: &RequestState) -> Vec<Problem> {
    let general = [&state.comment, &state.reason];
    let mut problems: Vec<_> = general.into_iter().flatten().map(Problem::error).collect();
    for remark in &state.remarks {
        let problem = Problem::error(remark.comment.as_deref().unwrap_or("the value was refused"));
        problems.push(match &remark.attribute_code {
            Some(code) => on_attribute(problem, code),
            None => problem,
        });
    }
    if let Some(photos) = &state.photo_moderation {
        let comment = photos.comment.as_deref().unwrap_or("the photos were refused");
        problems.push(Problem::error(comment).field(Field::Images));
    }
    if problems.is_empty() {
        problems.push(Problem::error("the catalog sent the request back and gives no reason"));
    }
    problems
}
