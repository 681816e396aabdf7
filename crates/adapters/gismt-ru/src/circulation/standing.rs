//! How a code stands towards a statement, by Russia's rules.

use markirovka_core::{
    CodeFacts, CodeState, Ownership, Packing, Release, Standing, Statement, Step,
};

use super::{
    reasons::{BEYOND_EAEU, EAEU_TRADE, reason_word},
    route::Route,
};
use crate::{
    api::{ProductGroup, SpecialState},
    code_facts::INSIDE,
    groups,
};

pub(super) fn of(statement: &Statement, code: &CodeFacts) -> Standing {
    let route = match Route::of(statement) {
        Ok(route) => route,
        Err(error) => return Standing::Barred(error.message().to_owned()),
    };
    let special = code.special_state.as_deref().map(SpecialState::from);
    let standing = by_state(statement, route, code, special.as_ref());
    if standing != Standing::Ready || route == Route::Acceptance {
        return standing;
    }
    match obstacle(statement, route, code, special.as_ref()) {
        Some(reason) => Standing::Barred(reason),
        None => Standing::Ready,
    }
}

fn by_state(
    statement: &Statement,
    route: Route,
    code: &CodeFacts,
    special: Option<&SpecialState>,
) -> Standing {
    use CodeState::{Applied, InCirculation, Issued, Unpacked, Withdrawn};

    let is_own = code.ownership == Ownership::Own;
    let is_leaving = matches!(statement.step, Step::Exported | Step::Withdrawn);
    match (route, &code.state, special) {
        // Until they are accepted, shipped codes are unknown here, or someone else's.
        (Route::Acceptance, Some(InCirculation), None) if is_own => Standing::Done,
        (Route::Acceptance, ..) => Standing::Ready,
        (Route::EaeuShipment(_), Some(InCirculation), Some(SpecialState::WaitShipment))
            if is_own =>
        {
            Standing::Waiting("the receiver to accept the shipment".to_owned())
        }
        (Route::EaeuShipment(_), _, Some(SpecialState::Exported)) => Standing::Done,
        (Route::EaeuShipment(_), Some(Withdrawn), _)
            if !is_own && has_left_for(code, EAEU_TRADE) =>
        {
            Standing::Done
        }
        _ if !is_own => Standing::usual(statement.step, code),
        (
            Route::CustomsImport | Route::VoluntaryImport,
            Some(Applied),
            Some(SpecialState::FtsRespondWaiting),
        ) => Standing::Waiting("customs".to_owned()),
        (Route::WriteOff, Some(Issued | Applied), _) => Standing::Ready,
        (Route::WriteOff, Some(Withdrawn), _) => {
            Standing::Barred("it is already withdrawn".to_owned())
        }
        (_, Some(Withdrawn), _) if is_leaving => by_reason(statement, route, code),
        // A box ends when its goods leave. One that had ended before is not named in a document.
        (_, Some(Unpacked), _) if is_leaving => {
            if statement.packages.iter().any(|packed| packed.package == code.code) {
                return Standing::Done;
            }
            Standing::Barred("the package was taken apart; name the goods that it held".to_owned())
        }
        (_, Some(Issued), _)
            if groups::is_applied_by_download(&ProductGroup::named(&statement.group)) =>
        {
            let reason =
                "the operator has not yet marked it as applied; try again in a few minutes";
            Standing::Barred(reason.to_owned())
        }
        _ => Standing::usual(statement.step, code),
    }
}

fn has_left_for(code: &CodeFacts, reason: &str) -> bool {
    code.withdrawal_reason.as_deref().is_some_and(|told| told.eq_ignore_ascii_case(reason))
}

/// Goods that were sold or lost are not thereby exported.
fn by_reason(statement: &Statement, route: Route, code: &CodeFacts) -> Standing {
    let stated = match route {
        Route::EaeuShipment(_) | Route::EaeuTrade(_) => Some(EAEU_TRADE.to_owned()),
        Route::ExportBeyondEaeu => Some(BEYOND_EAEU.to_owned()),
        _ => statement.reason.as_deref().or(statement.with.get("action")).map(reason_word),
    };
    match (stated, &code.withdrawal_reason) {
        (Some(stated), Some(told)) if !has_left_for(code, &stated) => {
            Standing::Barred(format!("it has already left circulation, as {told}"))
        }
        _ => Standing::Done,
    }
}

/// Why a document would fail for a code that is in the right state.
fn obstacle(
    statement: &Statement,
    route: Route,
    code: &CodeFacts,
    special: Option<&SpecialState>,
) -> Option<String> {
    if !code.blocked_by.is_empty() && route != Route::Unpacking {
        return Some(format!("it is blocked by {}", code.blocked_by.join(" and ")));
    }
    match (statement.step, code.release) {
        (Step::Imported | Step::Customs, Some(Release::Production)) => {
            return Some(
                "it was ordered for goods made in Russia, so it can only be produced".into(),
            );
        }
        (Step::Produced, Some(Release::Import)) => {
            return Some("it was ordered for imported goods, so it can only be imported".into());
        }
        _ => {}
    }
    let is_box = code.code.marked().is_none();
    match (route, &code.packing) {
        (Route::EaeuShipment(_), Packing::Inside(package)) => {
            return Some(format!("a shipment takes only loose units, and it lies in {package}"));
        }
        (Route::EaeuShipment(_) | Route::Return, _) if is_box => {
            return Some("this document takes no boxes; name the goods".into());
        }
        (Route::EaeuShipment(_), _) if code.code.marked()?.gtin().as_str().starts_with("029") => {
            return Some(
                "its GTIN is a technical one, in 029, which no other country knows".into(),
            );
        }
        _ => {}
    }
    let is_beer_export = statement.step == Step::Exported
        && ProductGroup::named(&statement.group) == ProductGroup::Beer;
    match (route, special) {
        (_, Some(SpecialState::MovingByUd)) if is_beer_export => None,
        (_, None) if is_beer_export => {
            Some("beer is exported only after a notice (CIS_NOTICE) with SHIPPED_ABROAD".into())
        }
        (_, None)
        | (Route::CustomsImport, Some(SpecialState::FtsRespondNotOk | SpecialState::FtsControl))
        | (Route::CustomsCode, Some(SpecialState::FtsRespondNotOk))
        | (
            Route::Withdrawal | Route::EaeuTrade(_) | Route::ExportBeyondEaeu | Route::Unpacking,
            Some(SpecialState::WaitTransferToOwner | SpecialState::ConnectTap),
        ) => None,
        (Route::Withdrawal | Route::WriteOff | Route::Return, Some(state))
            if state.as_str().starts_with(INSIDE) =>
        {
            None
        }
        (_, Some(state)) if state.as_str().starts_with(INSIDE) => {
            Some(format!("it is {state}, which naming it would break up"))
        }
        (_, Some(state)) => Some(format!("it is in the special state {state}")),
    }
}
