//! What a submission calls for, or why it is refused. Nothing is written here.

use markirovka_core::{Field, Ntin, Problem, Product, Result};

use super::{
    body::{self, Wanted, on_attribute},
    receipt::Ticket,
};
use crate::{
    Natcat,
    account::{OwnRequest, Phase, Standing},
    api::{Attribute, Decision, RequestBody, RequestId},
    config::codes,
    error,
};

/// How the wanted values get into a request.
#[derive(Debug)]
pub(super) enum Write {
    /// A new request for a new card.
    Create(RequestBody),
    /// New content for a request that is there.
    Update(Ticket, RequestBody),
    /// A new request to change the account's card, with the category that it is to have.
    Edit { ntin: Ntin, oktru: String },
    /// This request has the values already.
    Keep(Ticket),
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) write: Write,
    /// What to say if the request waits for a decision on look-alikes.
    pub(super) answer: Option<Decision>,
}

type Refusable<T> = Result<T, Vec<Problem>>;

impl Natcat {
    pub(super) async fn plan(
        &self,
        product: &Product,
        standing: &Standing,
    ) -> Result<Refusable<Plan>> {
        let definitions = self.definitions().await?;
        let plan = match choose(product, standing, &definitions) {
            Ok(plan) => plan,
            refused => return Ok(refused),
        };
        let oktru = match &plan.write {
            Write::Create(body) | Write::Update(_, body) => Some(&body.oktru),
            Write::Edit { oktru, .. } => Some(oktru),
            Write::Keep(_) => None,
        };
        if let Some(oktru) = oktru
            && let Err(problems) = self.category(oktru).await?
        {
            return Ok(Err(problems));
        }
        if let (Some(request), Some(Decision::UseExisting(ntin))) = (&standing.request, plan.answer)
            && request.phase() == Phase::Decision
            && let Some(problem) = self.check_choice(request.id(), ntin).await?
        {
            return Ok(Err(vec![problem]));
        }
        Ok(Ok(plan))
    }

    /// The problem with choosing `ntin`, if it is none of the request's look-alikes.
    pub(super) async fn check_choice(&self, id: RequestId, ntin: Ntin) -> Result<Option<Problem>> {
        let Some(look_alikes) = error::optional(self.look_alikes(id).await)? else {
            return Ok(None);
        };
        let offered: Vec<_> = look_alikes.iter().filter_map(|card| card.ntin).collect();
        if offered.contains(&ntin) {
            return Ok(None);
        }
        let allowed = offered.iter().map(Ntin::to_string).chain([CONTINUE.to_owned()]);
        let problem = Problem::error(format!("{ntin} is not one of the look-alikes"));
        Ok(Some(on_attribute(problem.allowed(allowed), codes::DUPLICATE)))
    }
}

/// The answer that none of the look-alikes is the product.
pub(super) const CONTINUE: &str = "continue";

fn choose(product: &Product, standing: &Standing, definitions: &[Attribute]) -> Refusable<Plan> {
    let wanted = Wanted::new(product, definitions)?;
    let answer = answer(product)?;
    let write = match (standing.active_request(), &standing.own_card) {
        (Some(request), _) if request.phase() != Phase::Rejected => {
            go_on(request, standing, &wanted)?
        }
        (_, Some(card)) => {
            let mut body = body::of_card(card, standing.gtin, definitions);
            let changed = wanted.apply(&mut body);
            if changed.is_empty() {
                Write::Keep(Ticket { id: card.last.id(), is_edit: false })
            } else if let Some(copy) = &standing.request {
                go_on(copy, standing, &wanted)?
            } else {
                Write::Edit { ntin: editable_card(standing, &changed)?, oktru: body.oktru }
            }
        }
        (rejected, None) => {
            refuse_other_cards(standing)?;
            let mut body = match rejected {
                Some(request) => without_files(body::of_request(&request.details)),
                None => RequestBody::default(),
            };
            wanted.apply(&mut body);
            refuse_any(wanted.missing(&body))?;
            Write::Create(body)
        }
    };
    Ok(Plan { write, answer })
}

/// Goes on with the request that the GTIN has, whatever name it bears.
fn go_on(request: &OwnRequest, standing: &Standing, wanted: &Wanted<'_>) -> Refusable<Write> {
    let (id, phase) = (request.id(), request.phase());
    let ticket = Ticket { id, is_edit: standing.own_card.is_some() };
    let mut body = body::of_request(&request.details);
    if let Some(card) = standing.own_card.as_ref().filter(|_| body.oktru.is_empty()) {
        body.oktru = body::of_request(&card.last.details).oktru;
    }
    let changed = wanted.apply(&mut body);

    if phase == Phase::Linked {
        let card = request.ntin().map_or("a card".to_owned(), |ntin| format!("NTIN {ntin}"));
        let message = format!(
            "the product uses {card}, which was there before; this account did not make it, so it is not edited"
        );
        refuse_any(on_each(&changed, &message))?;
        return Ok(Write::Keep(ticket));
    }
    if request.is_extended() {
        let message = format!("request {id} is for an extended card; finish it in the cabinet");
        return Err(vec![Problem::error(message).field(Field::Gtin)]);
    }
    if phase.is_locked() {
        let message = format!(
            "request {id} has another value and cannot be changed now; wait for it to be \
             published, or deal with it in the cabinet"
        );
        refuse_any(on_each(&changed, &message))?;
        return Ok(Write::Keep(ticket));
    }
    if ticket.is_edit {
        editable_card(standing, &changed)?;
    } else if let Some(ntin) = request.value(codes::NTIN) {
        let message = format!(
            "request {id} edits NTIN {ntin}, which is someone else's card; finish or delete it in \
             the cabinet"
        );
        return Err(vec![Problem::error(message).field(Field::Gtin)]);
    } else if matches!(phase, Phase::Draft | Phase::Cancelled) {
        // In the other phases, the catalog has itself compared the request with its cards.
        refuse_other_cards(standing)?;
    }
    refuse_any(wanted.missing(&body))?;

    // An update may undo the wait for a decision, so it is not made just to set `autoPublication`.
    let is_ready = match phase {
        Phase::Decision => true,
        Phase::Cancelled => false,
        _ => request.details.auto_publication,
    };
    Ok(if changed.is_empty() && is_ready {
        Write::Keep(ticket)
    } else {
        Write::Update(ticket, body)
    })
}

/// The NTIN of the account's card, if the attributes `changed` can be changed in it.
fn editable_card(standing: &Standing, changed: &[String]) -> Refusable<Ntin> {
    let of_gtin = |message: String| vec![Problem::error(message).field(Field::Gtin)];
    if let Some(message) = standing.several_cards() {
        return Err(of_gtin(format!("{message}; none is changed until only one is left")));
    }
    let card = standing.own_card.as_ref();
    let Some(ntin) = card.and_then(|card| card.ntin()) else {
        return Err(of_gtin("the catalog has not given the card's NTIN yet".to_owned()));
    };
    if card.and_then(|card| card.card.as_ref()).is_some_and(|card| card.is_extended()) {
        return Err(of_gtin(format!("NTIN {ntin} is an extended card, which the API cannot edit")));
    }
    let mut fixed = changed.to_vec();
    fixed.retain(|code| codes::FINAL.contains(&code.as_str()));
    refuse_any(on_each(&fixed, "it cannot change after the card is published"))?;
    Ok(ntin)
}

/// Refuses to add a card to a GTIN that has one.
fn refuse_other_cards(standing: &Standing) -> Refusable<()> {
    let gtin = standing.gtin;
    let message = if let Some(several) = standing.several_cards() {
        format!("{several}; no further card is made")
    } else if let Some(card) = standing.card_labels().first() {
        format!("{gtin} already has a card: {card}; use that NTIN, as no second card is made")
    } else if let Some(refusal) = &standing.lookup.refusal {
        format!("the catalog does not say whether {gtin} has a card: {}", refusal.message())
    } else {
        return Ok(());
    };
    Err(vec![Problem::error(message).field(Field::Gtin)])
}

fn answer(product: &Product) -> Refusable<Option<Decision>> {
    let Some(text) = body::given(product, codes::DUPLICATE) else { return Ok(None) };
    if text.eq_ignore_ascii_case(CONTINUE) {
        return Ok(Some(Decision::Continue));
    }
    match text.parse() {
        Ok(ntin) => Ok(Some(Decision::UseExisting(ntin))),
        Err(_) => {
            let message = format!("\"{text}\" is neither {CONTINUE} nor the NTIN of a look-alike");
            Err(vec![on_attribute(Problem::error(message), codes::DUPLICATE)])
        }
    }
}

/// Files are uploaded to one request, so a new request cannot take them over.
pub(super) fn without_files(mut body: RequestBody) -> RequestBody {
    body.images.clear();
    body.documents.clear();
    body
}

fn on_each(codes: &[String], message: &str) -> Vec<Problem> {
    codes.iter().map(|code| on_attribute(Problem::error(message), code)).collect()
}

fn refuse_any(problems: Vec<Problem>) -> Refusable<()> {
    if problems.is_empty() { Ok(()) } else { Err(problems) }
}
