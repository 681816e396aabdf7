//! Reading one card, and listing them.

use serde_json::json;

use super::{
    INN, RmtSandbox,
    card::Card,
    catalog,
    dictionaries::{Lang, STATUSES},
    refusal::{Answer, Refusal, flag, ok},
};
use crate::kit::Request;

impl RmtSandbox {
    pub(super) fn read(&self, id: &str, request: &Request) -> Answer {
        let lang = Lang::of(request, "lang")?;
        let with_constraints = flag(request, "withConstraints")?;
        ok(&self.card(id)?.render(lang, with_constraints))
    }

    /// The newest card comes first, so a card made meanwhile shifts every later page.
    pub(super) fn list(&self, request: &Request) -> Answer {
        let filter = Filter::of(request)?;
        let limit = number(request, "limit", 1, 100)?.unwrap_or(20);
        let offset = number(request, "offset", 0, i32::MAX)?.unwrap_or(0);
        // With no filter, skip straight to the offset, so that listing many cards stays fast.
        let jump = if filter == Filter::default() { offset } else { 0 };
        let matching = self.cards.iter().rev().skip(jump).filter(|card| filter.matches(card));
        let mut rest = matching.skip(offset - jump);
        let products: Vec<_> = rest.by_ref().take(limit).map(Card::summary).collect();
        ok(&json!({ "products": products, "hasNextPage": rest.next().is_some() }))
    }
}

#[derive(Default, PartialEq)]
struct Filter<'a> {
    gtin: Option<&'a str>,
    tnved: Option<&'a str>,
    group: Option<&'a str>,
    category: Option<&'a str>,
    status: Option<&'a str>,
    complete_in: Option<&'a str>,
}

impl<'a> Filter<'a> {
    fn of(request: &'a Request) -> Result<Self, Refusal> {
        if request.param("inn").is_some_and(|inn| inn != INN) {
            return Err(Refusal::new(403, "Access to products of another participant is denied"));
        }
        let status = request.param("status");
        if status.is_some_and(|status| STATUSES.entry(status).is_none()) {
            return Err(Refusal::of_field("getProductList.status", "Status not present in system"));
        }
        Ok(Self {
            gtin: digits(request, "gtin", 14)?,
            tnved: digits(request, "tnved", 10)?,
            group: request
                .param("productGroup")
                .map(catalog::product_group)
                .transpose()?
                .map(|g| g.code),
            category: request
                .param("productCategory")
                .map(catalog::category)
                .transpose()?
                .map(|c| c.code),
            status,
            complete_in: Lang::of(request, "languageComplete")?.0,
        })
    }

    fn matches(&self, card: &Card) -> bool {
        self.gtin.is_none_or(|part| card.gtin.as_str().contains(part))
            && self.tnved.is_none_or(|part| card.tnved.contains(part))
            && self.group.is_none_or(|group| card.layout().category.group.code == group)
            && self.category.is_none_or(|category| card.category == category)
            && self.status.is_none_or(|status| card.status() == status)
            && self
                .complete_in
                .is_none_or(|language| card.incomplete_attributes(language).next().is_none())
    }
}

fn digits<'a>(request: &'a Request, name: &str, most: usize) -> Result<Option<&'a str>, Refusal> {
    match request.param(name) {
        Some(text)
            if !(3..=most).contains(&text.len()) || !text.bytes().all(|b| b.is_ascii_digit()) =>
        {
            Err(Refusal::of_field(
                &format!("getProductList.{name}"),
                format!("must be 3 to {most} digits"),
            ))
        }
        text => Ok(text),
    }
}

fn number(request: &Request, name: &str, min: i32, max: i32) -> Result<Option<usize>, Refusal> {
    let Some(text) = request.param(name) else { return Ok(None) };
    let number = text.parse().ok().filter(|number| (min..=max).contains(number));
    number.and_then(|number| usize::try_from(number).ok()).map(Some).ok_or_else(|| {
        Refusal::of_field(&format!("getProductList.{name}"), format!("must be {min} to {max}"))
    })
}
